"""`cuelift highlights`: a reel of shots."""

import sys
from pathlib import Path

import click

from cuelift.cli.output import print_note, printable
from cuelift.cli.words import counted
from cuelift.errors import InputError
from cuelift.season.progress import clock


@click.command()
@click.argument("store", metavar="DIR")
@click.option("--player", metavar="NAME", help="Only this player's shots.")
@click.option(
    "--shots",
    "shot_list",
    metavar="FILE.csv",
    help="Only these shots, in this order: a `video` column, and `shot` or `start_s`. The viewer saves such lists.",
)
@click.option("--trails", is_flag=True, help="Draw the balls' trails, the stroke and a small table.")
@click.option("-o", "--output", default="highlights.mp4", show_default=True, metavar="FILE.mp4")
def command(store: str, player: str | None, shot_list: str | None, trails: bool, output: str) -> None:
    """Cut the shots of the store DIR into one video with sound, without the waits between them."""
    if Path(output).suffix.lower() != ".mp4":
        raise click.BadParameter("the name must end in .mp4", param_hint="--output")

    from rich.console import Console
    from rich.progress import Progress

    from cuelift.report.highlights import choose_shots, write_highlights
    from cuelift.season.store import open_season

    season = open_season(store)
    shown, unseen = choose_shots(season, player, shot_list)
    if unseen:
        print_note(f"Left out: {counted(unseen, 'shot')} that no camera showed.")
    if not shown:
        raise InputError(shot_list or store, "there is no shot to show")
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Cutting", total=1)
        length_s = write_highlights(
            season, shown, Path(output), trails=trails, advance=lambda share: progress.update(task, completed=share)
        )
    print_note(f"The reel has {counted(len(shown), 'shot')} in {clock(length_s)}.")
    click.echo(printable(output))
