"""`cuelift export`: a store as CSV or MOTChallenge text."""

from pathlib import Path

import click

from cuelift.cli.output import printable


@click.command()
@click.argument("store", metavar="DIR")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["csv", "mot", "trackeval"]),
    multiple=True,
    help="csv: a file for each table. mot: MOTChallenge text for each video. "
    "trackeval: the same boxes as TrackEval reads them.  [default: csv and mot]",
)
@click.option("-o", "--output", metavar="FOLDER", help="Where to write.  [default: DIR/export]")
def command(store: str, formats: tuple[str, ...], output: str | None) -> None:
    """Write the store in DIR as CSV and MOTChallenge text, and list the files."""
    from cuelift.season.export import write_csv
    from cuelift.season.mot import write_mot, write_trackeval
    from cuelift.season.store import open_season

    opened = open_season(store)
    folder = Path(store, "export") if output is None else Path(output)
    for name, write in {"csv": write_csv, "mot": write_mot, "trackeval": write_trackeval}.items():
        if name in (formats or ("csv", "mot")):
            for file in write(opened, folder):
                click.echo(printable(file))
