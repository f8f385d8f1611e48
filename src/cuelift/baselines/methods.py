"""The methods by name: ours, and the two baselines that it is measured against. Each is loaded when asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from cuelift.pipeline.method import Method

_HOMES = {"assignment": "pipeline.method", "appearance": "baselines.appearance", "classical": "baselines.classical"}
METHODS = tuple(_HOMES)


def method_named(name: str) -> "Method":
    if name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {name!r}")
    return cast("Method", import_module(f"cuelift.{_HOMES[name]}").METHOD)
