"""The `cuelift` command. Each verb is loaded only when it runs, so that starting is quick."""

import gc
from importlib import import_module

import click

from cuelift.cli.output import one_line_errors
from cuelift.season.progress import notices_shown
from cuelift.startup import quicken

_VERBS = {
    "identify": "Find the cue ball and the other balls in pictures.",
    "analyse": "Turn videos into shots, tracks and pots (also: analyze).",
    "prototypes": "Save a match's ball colours from its rack.",
    "export": "Write a store as CSV or MOTChallenge text.",
    "view": "Watch, correct and question a store in your browser.",
    "report": "Write a store's report page, to pass on.",
    "correct": "Put a shot right, or list and undo corrections.",
    "rename": "Make two spellings of a name one player.",
    "describe": "Say which event, date or round each video is from.",
    "highlights": "Cut a reel of shots, with sound.",
    "render": "Draw the results over a video.",
    "demo": "Simulate a match, analyse it and compare with the truth.",
    "evaluate": "Measure the methods against labelled footage.",
}
_ALIASES = {"analyze": "analyse"}


class _Verbs(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_VERBS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        verb = _ALIASES.get(cmd_name, cmd_name)
        return import_module(f"cuelift.cli.{verb}").command if verb in _VERBS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_VERBS.items()))

    def invoke(self, ctx: click.Context) -> object:
        with one_line_errors(), notices_shown():
            return super().invoke(ctx)


@click.group(cls=_Verbs, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cuelift", message="cuelift %(version)s")
def cli() -> None:
    """Turn broadcast snooker into measurements."""


def main() -> None:
    quicken()
    try:
        cli(prog_name="cuelift")
    finally:
        gc.freeze()  # spares the interpreter a last walk over everything that Numba made
