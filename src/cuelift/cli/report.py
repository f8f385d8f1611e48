"""`cuelift report`: a store as a page."""

import click

from cuelift.cli.output import printable


@click.command()
@click.argument("store", metavar="DIR")
def command(store: str) -> None:
    """Write DIR/report.html for the store that `cuelift analyse -o DIR` made. It opens offline."""
    from cuelift.report.page import write_report

    click.echo(printable(write_report(store)))
