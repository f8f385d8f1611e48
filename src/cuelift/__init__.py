"""CueLift turns broadcast snooker into measurements.

The names in `__all__` are the whole public surface. Each loads on first use, so that the solver needs NumPy alone
and the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cuelift.errors import InputError

_HOMES = {
    "InputError": "errors",
}

__all__ = [
    "InputError",
]


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("cuelift")
    if name not in _HOMES:
        raise AttributeError(f"module 'cuelift' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"cuelift.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
