"""The options that say which table is in the picture."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from cuelift.game.snooker import SNOOKER, game_on

_Command = TypeVar("_Command", bound=Callable[..., Any])


def table_options(command: _Command) -> _Command:
    table = click.option(
        "--table",
        default="12ft",
        show_default=True,
        metavar="SIZE",
        callback=_checked,
        help="12ft, 10ft, or the playing area in mm, such as 1881x943.",
    )
    ball = click.option(
        "--ball",
        default=SNOOKER.table.ball_diameter_mm,
        show_default=True,
        metavar="MM",
        callback=_checked,
        help="The balls' diameter.",
    )
    return table(ball(command))


def _checked(_: click.Context, option: click.Parameter, value: Any) -> Any:
    try:
        game_on(**{"table" if option.name == "table" else "ball_mm": value})
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return value
