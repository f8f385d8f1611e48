"""`cuelift rename`: two spellings of one name."""

import click

from cuelift.cli.output import print_table, printable


@click.command()
@click.argument("store", metavar="DIR")
@click.argument("old", required=False)
@click.argument("new", required=False)
def command(store: str, old: str | None, new: str | None) -> None:
    """Call the player OLD by the name NEW throughout the store DIR. With DIR alone, suggest such pairs.

    It is a correction like any other, so `cuelift correct DIR --undo` takes it back.
    """
    from cuelift.season.corrections import editing
    from cuelift.season.corrections.entries import parse_name
    from cuelift.season.store import open_season

    if old is not None:
        try:
            name = parse_name(new)
        except ValueError as error:
            raise click.UsageError(f"Give the NEW name: {error}.") from None
        correction = editing.rename(open_season(store), old, name)
        click.echo(printable(f"Correction {correction.number}: {correction}"))
        return
    season = open_season(store)
    shots = editing.player_names(season)
    if rows := [(it.old, shots[it.old], it.new, shots[it.new]) for it in editing.suggestions(season)]:
        print_table("These may be one player", ("OLD", "shots", "NEW", "shots"), rows)
    else:
        click.echo("No two names look like one player.")
