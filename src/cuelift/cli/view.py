"""`cuelift view`: the report with the footage in it, served to this computer alone."""

import threading
import webbrowser
from contextlib import suppress

import click

from cuelift.cli.output import print_note


@click.command()
@click.argument("store", metavar="DIR")
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="[default: 8147, or any if that is taken]")
@click.option("--browser/--no-browser", default=True, show_default=True, help="Open the page.")
def command(store: str, port: int | None, browser: bool) -> None:
    """Watch the shots of the store DIR with their video, correct them, and compare players."""
    from cuelift.viewer.server import Server

    with Server(store, port) as server:
        click.echo(server.address)
        print_note("The viewer is at that address. Ctrl-C stops it; corrections are saved as they are made.")
        if browser:
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()
