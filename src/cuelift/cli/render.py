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
@click.option("--shot", type=click.IntRange(min=0), metavar="N", help="Only this shot, counting from 0.")
@click.option("--store", metavar="DIR", help="Take the results from this store, and do not analyse the video again.")
@click.option("-o", "--output", metavar="FILE.mp4", help="[default: NAME-tracks.mp4 or NAME-shot-N.mp4, here]")
def command(video: str, shot: int | None, store: str | None, output: str | None) -> None:
    """Write VIDEO, or one shot of it, with the balls' trails and a small table from above."""
    target = Path(output or f"{Path(video).stem}-{'tracks' if shot is None else f'shot-{shot}'}.mp4")
    if target.suffix.lower() != ".mp4":
        raise click.BadParameter("the name must end in .mp4", param_hint="--output")
    check_target(target, video)

    from cuelift.report.overlay import render_video
    from cuelift.season.analyse import analyse
    from cuelift.season.store import load

    analysis = cast("Analysis", analyse(video, progress=True)) if store is None else load(store).analysis(video)
    for warning in analysis.warnings:
        print_warning(video, warning)
    render_video(video, analysis, target, shot)
    click.echo(printable(target))
