"""`cuelift identify`: pictures to the balls in them."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuelift.baselines.methods import METHODS
from cuelift.cli.output import finish, json_option, print_failure, print_json, print_note, print_table, printable
from cuelift.cli.tables import table_options
from cuelift.cli.words import score_bar_text
from cuelift.errors import InputError

if TYPE_CHECKING:
    from cuelift.identity.layout import Layout

_BALL_COLUMNS = ("ball", "x mm", "y mm", "x px", "y px")
_COST_COLUMNS = ("#", "x px", "y px", "is", "costed as", "colour", "spot", "shape", "isolation", "incremental")


@click.command()
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@json_option
@click.option("--method", type=click.Choice(METHODS), default=METHODS[0], show_default=True, help="Ours or a baseline.")
@click.option("--prototypes", metavar="FILE", help="Ball colours to use in place of the built-in ones.")
@click.option("--score-bar", is_flag=True, help="Also read the players' names and scores.")
@click.option("--explain", is_flag=True, help="List every candidate with the terms of its cost.")
@click.option("--draw", is_flag=True, help="Write each picture as NAME.cuelift.png, with the table and the balls.")
@click.option("-o", "--output", metavar="DIR", help="Where --draw writes.  [default: here]")
@table_options
def command(
    images: tuple[str, ...],
    as_json: bool,
    method: str,
    prototypes: str | None,
    score_bar: bool,
    explain: bool,
    draw: bool,
    output: str | None,
    table: str,
    ball: float,
) -> None:
    """Find the table, the cue ball and the other balls in pictures."""
    from cuelift.identity.prototypes import Prototypes
    from cuelift.report.drawing import save_drawing
    from cuelift.season.identify import identify
    from cuelift.video.stills import read_still

    if method == "classical" and (prototypes or explain):
        raise click.UsageError("--method classical has fixed colours and no costs: drop --prototypes and --explain.")
    if output is not None and not draw:
        raise click.UsageError("--output is where --draw writes; add --draw, or redirect --json to keep the results.")
    own_prototypes = None if prototypes is None else Prototypes.load(prototypes)
    failures = 0
    for source in images:
        try:
            bgr = read_still(source)
        except InputError as error:
            print_failure(error, as_json=as_json)
            failures += 1
            continue
        layout = identify(bgr, method=method, prototypes=own_prototypes, score_bar=score_bar, table=table, ball=ball)
        if as_json:
            explained = {"candidates": [candidate.to_dict() for candidate in layout.candidates]} if explain else {}
            print_json({"source": source, **layout.to_dict(), **explained})
        else:
            _print_layout(source, layout, explain=explain)
            if score_bar:
                click.echo(printable(score_bar_text(layout.score_bar)))
        if draw:
            print_note(f"drew {save_drawing(bgr, layout, Path(output or '.'), Path(source).stem)}")
    finish(failures)


def _print_layout(source: str, layout: "Layout", *, explain: bool) -> None:
    if not (layout.balls or layout.candidates):
        click.echo(printable(f"{source}: {layout.reason or 'no balls on the table'}"))
        return
    margin = layout.cue_ball and layout.cue_ball.margin
    title = f"{source}: {len(layout.balls)} balls" + (
        "" if margin is None else f", cue ball by a margin of {margin:.1f}"
    )
    rows = [[ball.colour, *(f"{value:.1f}" for value in (*ball.mm, *(ball.px or ())))] for ball in layout.balls]
    print_table(title, _BALL_COLUMNS, rows)
    if explain:
        rows = []
        for number, it in enumerate(layout.candidates):
            costs = (it.colour_cost, it.spot_cost, it.shape_cost, it.isolation_cost, it.incremental_cost)
            place = [str(number), *(f"{value:.1f}" for value in it.px)]
            rows.append([*place, it.colour or "rejected", it.nearest, *(f"{cost:.1f}" for cost in costs)])
        print_table("Candidates; the lowest incremental cost is the cue ball", _COST_COLUMNS, rows)
