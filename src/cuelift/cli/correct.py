"""`cuelift correct`: putting a shot right, and taking that back."""

from typing import TYPE_CHECKING, Any

import click

from cuelift.cli.output import print_note, print_table, printable
from cuelift.cli.words import counted, foul_text, pots_text
from cuelift.errors import InputError
from cuelift.season.progress import clock

if TYPE_CHECKING:
    from cuelift.season.corrections.entries import Change
    from cuelift.season.store import Season


@click.command()
@click.argument("store", metavar="DIR")
@click.argument("video", required=False)
@click.argument("shot", required=False, type=click.IntRange(min=0))
@click.option("--pots", metavar="BALLS", help='All that was potted, such as "red black-left, blue", or "none".')
@click.option("--player", metavar="NAME", help="Who played it.")
@click.option("--foul", type=int, metavar="POINTS", help="It was a foul that gave away 4 to 7 points; 0 for no foul.")
@click.option("--remove", "removed", is_flag=True, help="No such shot was played.")
@click.option(
    "--undo", is_flag=True, help="Take back the latest correction, or with VIDEO and SHOT that shot's latest."
)
@click.option("--withdraw", type=click.IntRange(min=1), metavar="N", help="Take back the correction with this number.")
def command(store: str, video: str | None, shot: int | None, undo: bool, withdraw: int | None, **fields: Any) -> None:
    """Correct shot number SHOT of VIDEO in the store DIR. With DIR alone, list the corrections.

    Points, breaks and statistics follow. Corrections are kept in DIR/corrections.json, beside what was measured.
    """
    from cuelift.season.corrections.entries import Change
    from cuelift.season.store import Season

    is_change = any(value is not None and value is not False for value in fields.values())
    if is_change + undo + bool(withdraw) > 1 or (withdraw and video is not None):
        raise click.UsageError("Either make a correction or take one back; --withdraw takes no VIDEO or SHOT.")
    if (is_change or video is not None) and shot is None:
        raise click.UsageError("Give the VIDEO and the SHOT's number.")
    if video is None or shot is None:
        return _take_back(Season(store), withdraw) if undo or withdraw else _list(Season(store))
    if undo:
        return _undo_shot(Season(store), video, shot)
    if not is_change:
        raise click.UsageError("Say what to correct: --pots, --player, --foul or --remove.")
    if fields["removed"] and any(fields[name] is not None for name in ("pots", "player", "foul")):
        raise click.UsageError("A shot that is removed has no pots, player or foul.")
    try:
        change = Change.of(fields)
    except ValueError as error:
        raise click.UsageError(f"{error}.") from None
    return _correct(Season(store), video, shot, change)


def _correct(season: "Season", name: str, number: int, change: "Change") -> None:
    from cuelift.season.corrections.editing import correct
    from cuelift.season.store import Season

    video = season.find(name)
    correction = correct(video, number, change)
    click.echo(printable(f"Correction {correction.number}: {correction}"))
    if change.removed:
        if number + 1 < video.shots:
            print_note("The numbers of this video's later shots are now one less.")
        return
    shot = Season(season.folder).find(video.id).analysis().shots[number]
    foul = f"; foul: {foul_text(shot)}" if shot.foul else ""
    by = f" by {shot.player}" if shot.player else ""
    outcome = f"pots {pots_text(shot)}; {counted(shot.points_potted, 'point')}{foul}"
    click.echo(printable(f"Shot {number} at {clock(int(shot.start_s))}{by} now has: {outcome}"))
    if change.pots and shot.ball_on and not shot.foul and change.pots[0].colour not in shot.ball_on:
        print_note(
            f"{change.pots[0].colour.capitalize()} was not thought to be on. If it was a foul, add --foul POINTS."
        )


def _undo_shot(season: "Season", name: str, shot: int) -> None:
    from cuelift.season.corrections.editing import corrections_of

    if not (own := corrections_of(season.find(name), shot)):
        raise InputError(name, f"shot {shot} has no correction; a removal is undone by --withdraw, or by --undo alone")
    _take_back(season, own[-1].number)


def _take_back(season: "Season", number: int | None) -> None:
    from cuelift.season.corrections.editing import withdraw

    if not 0 < (number or len(season.corrections)) <= len(season.corrections):
        raise InputError(season.folder, f"there is no such correction: it has {len(season.corrections) or 'none'}")
    correction = season.corrections[(number or 0) - 1]
    withdraw(season.folder, [correction])
    click.echo(printable(f"Took back: {correction}"))


def _list(season: "Season") -> None:
    if not season.corrections:
        click.echo("There are no corrections.")
        return
    reasons = {correction: f"no: {reason}" for correction, reason in season.misfits()}
    rows = [(it.number, it, reasons.get(it, "yes")) for it in season.corrections]
    print_table(None, ("number", "correction", "applied"), rows)
