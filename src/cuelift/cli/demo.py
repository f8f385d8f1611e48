"""`cuelift demo`: the whole chain on a simulated match."""

import math
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuelift.cli.output import print_note, print_table, printable
from cuelift.cli.tables import table_options
from cuelift.cli.words import foul_text, pots_text, stroke_text
from cuelift.game.snooker import game_on

if TYPE_CHECKING:
    from cuelift.records.shots import Shot
    from cuelift.synthetic.scoring import Comparison

_COLUMNS = ("", "start s", "player", "seen", "mm/s", "stroke", "pots", "foul", "rest mm", "path mm")


@click.command()
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    default="cuelift-demo",
    show_default=True,
    metavar="DIR",
    help="Where the video, the store and the report go.",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Another venue and other shots.")
@table_options
def command(output: Path, seed: int, table: str, ball: float) -> None:
    """Simulate a short match, analyse it as any other video, and compare the results with the truth."""
    print_note("Simulating a match. A first run also compiles the analysis.")
    from cuelift.report.page import write_report
    from cuelift.synthetic.demo import analyse_demo, film_demo

    truth = film_demo(output, seed, game_on(table, ball).table)
    print_note(f"Analysing {truth.path}")
    comparison = analyse_demo(truth, output)
    _print_comparison(comparison)
    click.echo(printable(f"The report is {write_report(output)}. To watch the shots with their video, run:"))
    quote = subprocess.list2cmdline if os.name == "nt" else shlex.join
    click.echo(printable(f"  {quote([_own_command(), 'view', str(output)])}"))


def _own_command() -> str:
    """As it was typed, since a new user's environment may not be on the path yet."""
    return sys.argv[0] if Path(sys.argv[0]).stem == "cuelift" and not shutil.which("cuelift") else "cuelift"


def _print_comparison(comparison: "Comparison") -> None:
    from cuelift.synthetic.scoring import median

    rows: list[list[str | None]] = []
    for pair in comparison.matched:
        errors = [_figure(median(errors_mm), 1) for errors_mm in (pair.resting_errors_mm, pair.path_errors_mm)]
        rows += [[*_cells("found", pair.found), *errors], [*_cells("  true", pair.true), "", ""]]
    for kind, shots in (("missed", comparison.missed), ("invented", comparison.invented)):
        rows += [[*_cells(kind, shot), "", ""] for shot in shots]
    title = "Each shot, the truth, and the median errors at rest and along the path"
    print_table(title, _COLUMNS, rows, spare=("rest mm", "path mm", "start s", "seen"))
    true_shots = len(comparison.matched) + len(comparison.missed)
    click.echo(
        f"\nFound {len(comparison.matched)} of {true_shots} shots, {comparison.pots_right} with the right pots, "
        f"and invented {len(comparison.invented)}.\n"
        f"{comparison.rulings_right} have the right player, ball on and foul.\n"
        f"Median error: {_figure(comparison.resting_median_mm, 1) or '-'} mm for resting balls, "
        f"{_figure(comparison.path_median_mm, 1) or '-'} mm along the cue ball's path."
    )


def _figure(value: float | None, digits: int) -> str | None:
    return None if value is None or math.isnan(value) else f"{value:.{digits}f}"


def _cells(kind: str, shot: "Shot") -> list[str | None]:
    start, speed = _figure(shot.start_s, 2), _figure(shot.cue_speed_mm_s, 0)
    return [kind, start, shot.player, shot.seen, speed, stroke_text(shot), pots_text(shot), foul_text(shot)]
