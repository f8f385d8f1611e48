"""`cuelift export`: a store as CSV or MOTChallenge text."""

from pathlib import Path

import click

from cuelift.cli.output import printable


@click.command()
@click.argument("store", metavar="DIR")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["csv", "mot"]),
    multiple=True,
    help="csv: a file for each table. mot: MOTChallenge text for each video.  [default: both]",
)
@click.option("-o", "--output", metavar="FOLDER", help="Where to write.  [default: DIR/export]")
def command(store: str, formats: tuple[str, ...], output: str | None) -> None:
    """Write the store in DIR as CSV and MOTChallenge text, and list the files."""
    from cuelift.season.export import write_csv, write_mot
    from cuelift.season.store import load

    opened = load(store)
    folder = Path(store, "export") if output is None else Path(output)
    for name, write in {"csv": write_csv, "mot": write_mot}.items():
        if name in formats or not formats:
            for file in write(opened, folder):
                click.echo(printable(file))
