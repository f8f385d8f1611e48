"""The command's entry point. It needs no other package, so that it can say which one is missing."""

import sys


def main() -> None:
    try:
        from cuelift.cli.main import main as run

        run()
    except ModuleNotFoundError as error:
        package = (error.name or "cuelift").partition(".")[0]
        if package == "cuelift":
            raise
        sys.exit(
            f"error: the cuelift command needs the module {package}, which is not installed. "
            "Only the solver works without CueLift's dependencies; install it again without --no-deps."
        )
