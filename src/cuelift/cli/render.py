"""`cuelift render`: the results drawn over a video."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

import click

from cuelift.cli.output import print_warning, printable
from cuelift.video.files import check_target

if TYPE_CHECKING:
    from cuelift.records.shots import Analysis


@click.command()
@click.argument("video")
@click.option(
    "--shot",
    "shots",
    type=click.IntRange(min=0),
    multiple=True,
    metavar="N",
    help="Only this shot, counting from 0. Repeat it for a file of each.",
)
@click.option("--store", metavar="DIR", help="Take the results from this store, and do not analyse the video again.")
@click.option("-o", "--output", metavar="FILE.mp4", help="[default: NAME-tracks.mp4 or NAME-shot-N.mp4, here]")
def command(video: str, shots: tuple[int, ...], store: str | None, output: str | None) -> None:
    """Write VIDEO, or some of its shots, with the balls' trails and a small table from above."""
    names: dict[int | None, str] = {shot: f"shot-{shot}" for shot in shots} or {None: "tracks"}
    if output and len(names) > 1:
        raise click.BadParameter("it names one file, but each --shot gets its own", param_hint="--output")
    targets = {shot: Path(output or f"{Path(video).stem}-{name}.mp4") for shot, name in names.items()}
    for target in targets.values():
        if target.suffix.lower() != ".mp4":
            raise click.BadParameter("the name must end in .mp4", param_hint="--output")
        check_target(target, video)

    from cuelift.report.overlay import render_video
    from cuelift.season.analyse import analyse
    from cuelift.season.store import open_season
    from cuelift.season.stored_video import check_shot

    stored = None if store is None else open_season(store).find(video)
    analysis = stored.analysis() if stored else cast("Analysis", analyse(video, progress=True))
    parts = stored.files() if stored and stored.row["parts"] else []
    for warning in analysis.warnings:
        print_warning(video, warning)
    for shot in targets:  # before any is written
        check_shot(video, len(analysis.shots), shot)
    for shot, target in targets.items():
        render_video(video, analysis, target, shot, parts)
        click.echo(printable(target))
