"""What each class of ball looks like."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cuelift.arrays import Floats
from cuelift.errors import InputError
from cuelift.game.colours import COLOURS
from cuelift.video.files import first_bytes

_FORMAT, _VERSION = "cuelift-prototypes", 1
_LARGEST_FILE_BYTES = 1 << 20
_PARTS = ("interior", "extent")

_Bgr = tuple[float, float, float]


@dataclass(frozen=True)
class Prototypes:
    """The blue, green and red of each ball's interior and of its full extent, white first and black last.

    Get a match's own from `find_prototypes` or `Layout.prototypes`, `save` them, and pass them to `identify`
    or `analyse` for pictures of that match that show no rack.
    """

    _colours: tuple[tuple[_Bgr, _Bgr], ...]

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Prototypes":
        """Read a file written by `save`."""
        first_bytes(path)
        try:
            with Path(path).open("rb") as file:
                stored = json.loads(file.read(_LARGEST_FILE_BYTES))
        except (ValueError, RecursionError) as error:
            raise InputError(path, f"not a prototypes file: it is not JSON ({error})") from None
        if not isinstance(stored, dict) or stored.get("format") != _FORMAT:
            raise InputError(path, f'not a prototypes file: it lacks "format": "{_FORMAT}"')
        if (version := stored.get("version")) != _VERSION:
            raise InputError(path, f"prototypes of version {json.dumps(version)}; this CueLift reads {_VERSION}")
        return from_array(np.array([[_read_colour(path, stored, ball, part) for part in _PARTS] for ball in COLOURS]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write them as JSON."""
        balls = {ball: dict(zip(_PARTS, pair, strict=True)) for ball, pair in zip(COLOURS, self._colours, strict=True)}
        Path(path).write_text(json.dumps({"format": _FORMAT, "version": _VERSION, "bgr": balls}) + "\n", "utf-8")


def _read_colour(path: str | os.PathLike[str], stored: dict[str, object], ball: str, part: str) -> Floats:
    try:
        bgr = np.array(stored["bgr"][ball][part], np.float64)  # type: ignore[index]
    except (KeyError, TypeError, ValueError, OverflowError):
        bgr = np.empty(0)
    if bgr.shape != (3,) or not ((bgr >= 0) & (bgr <= 255)).all():
        raise InputError(path, f"the {part} of {ball} must be three numbers from 0 to 255")
    return bgr


def from_array(bgr: Floats) -> Prototypes:
    """From (8, 2, 3) values: class, part, channel."""
    values = np.round(np.clip(np.asarray(bgr, np.float64), 0, 255), 1).tolist()
    return Prototypes(tuple((tuple(interior), tuple(extent)) for interior, extent in values))


def as_array(prototypes: Prototypes) -> Floats:
    return np.array(prototypes._colours)


# Medians over broadcast stills of several venues.
BUILT_IN = from_array(
    np.array(
        [
            [(155, 232, 218), (135, 214, 186)],
            [(12, 12, 124), (12, 23, 110)],
            [(20, 203, 230), (26, 188, 200)],
            [(58, 96, 10), (46, 92, 8)],
            [(16, 74, 106), (14, 74, 90)],
            [(130, 78, 8), (108, 80, 6)],
            [(105, 108, 212), (92, 108, 186)],
            [(10, 18, 8), (8, 28, 7)],
        ]
    )
)
