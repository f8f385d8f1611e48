"""`cuelift prototypes`: a match's ball colours to a file."""

import click

from cuelift.cli.output import print_note
from cuelift.cli.tables import table_options
from cuelift.video.files import check_target


@click.command()
@click.argument("source", metavar="VIDEO_OR_IMAGE")
@click.option("-o", "--output", required=True, metavar="FILE", help="The JSON file to write.")
@table_options
def command(source: str, output: str, table: str, ball: float) -> None:
    """Save the colours of a match's balls, as seen in its rack, for the --prototypes of identify and analyse."""
    check_target(output, source)

    from cuelift.pipeline.racks import find_prototypes

    find_prototypes(source, table=table, ball=ball).save(output)
    print_note(f"prototypes are in {output}")
