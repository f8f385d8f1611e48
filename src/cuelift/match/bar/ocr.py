"""The two networks that RapidOCR ships: one finds text, and the other reads it.

Finding is by differentiable binarisation (Liao and others, 2020), and reading by connectionist temporal classification.
"""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.inference import Network, metadata_of, open_network

_RECOGNISER, _DETECTOR = "models/PP-OCRv6_rec_small.onnx", "models/PP-OCRv6_det_small.onnx"
# How sure a reading must be is set for these models, and others would misread in silence.
_SHA256 = {
    _RECOGNISER: "6f327246b50388f3c176ae304bd95767ea6dc0c9ae92153ef8cbe210b3c14884",
    _DETECTOR: "090f04abcd9d9a7498bc4ebf677e4cb9bdce1fe4197ddb7e529f1ef44e1ff94f",
}
_ROWS = 48  # that the recogniser takes
_TILE_PX = 32  # the detector takes whole tiles of this side
_BLANK, _SPACE = 0, -1
_LEAST_LATIN = 0.3
# The first of each stands for the rest.
_ALIKE = ("'’‘`´", "(（{", ")）}", "[【", "]】", ":：", "·•・‧∙", "-–—")  # noqa: RUF001
_FIGURES = ("0Oo〇○ØøΘθ日口", "1Il", *"23456789")  # noqa: RUF001


class Character(NamedTuple):
    text: str
    chance: float
    figure: str  # the likeliest figure, counting the letters that look like it
    figure_chance: float
    x_px: float  # roughly
    space_chance: float  # just before it


class RecogniserError(RuntimeError):
    """The installation cannot read text."""

    def __str__(self) -> str:
        return f"the score bar cannot be read, as {self.args[0]}; install CueLift again with its dependencies"


def _model(name: str = _RECOGNISER) -> bytes:
    package = find_spec("rapidocr")  # found, not imported, which is slow
    if package is None or package.origin is None:
        raise RecogniserError("rapidocr is not installed")
    path = Path(package.origin).parent / name
    try:
        model = path.read_bytes()
    except OSError as error:
        raise RecogniserError(f"{path} does not open ({error.strerror})") from error
    if hashlib.sha256(model).hexdigest() != _SHA256[name]:
        raise RecogniserError(f"{path} is not the model that CueLift was made for")
    return model


def _opened(model: bytes) -> Network:
    try:
        return open_network(model)
    except ImportError as error:
        raise RecogniserError(f"onnxruntime does not load ({error})") from error


@cache
def _detector() -> Network:
    return _opened(_model(_DETECTOR))


@cache
def _recogniser() -> tuple[Network, list[str]]:
    model = _model()
    return _opened(model), ["", *metadata_of(model)["character"].splitlines(), " "]


@cache
def _indices(characters: str) -> list[int]:
    _, alphabet = _recogniser()
    return [alphabet.index(character) for character in characters if character in alphabet]


@cache
def _is_latin() -> Floats:
    return np.array([character.isascii() for character in _recogniser()[1]], np.float32)


def _as_batch(luma: cv2.typing.MatLike) -> Floats:
    return np.tile(luma.astype(np.float32) / 127.5 - 1, (1, 3, 1, 1))


def text_chances(luma: Pixels, zoom: float) -> Floats:
    """For each pixel, the chance that it is in the core of a line of text, when seen this much larger."""
    height, width = (max(round(zoom * side), 1) for side in luma.shape)
    scaled = cv2.resize(luma, (width, height), interpolation=cv2.INTER_CUBIC if zoom > 1 else cv2.INTER_AREA)
    padded = np.pad(scaled, ((0, -height % _TILE_PX), (0, -width % _TILE_PX)), "edge")
    return np.asarray(cv2.resize(_detector()(_as_batch(padded))[0][0, 0, :height, :width], luma.shape[::-1]))


def recognise(luma: Pixels, stretch: float = 1.0) -> list[Character]:
    """One line of text, which fills most of the picture's height."""
    network, alphabet = _recogniser()
    columns = 8 * max(round(stretch * luma.shape[1] * _ROWS / len(luma) / 8), 3)
    chances = network(_as_batch(cv2.resize(luma, (columns, _ROWS), interpolation=cv2.INTER_CUBIC)))[0][0]
    for characters in _ALIKE:
        first, *others = _indices(characters)
        chances[:, first] += chances[:, others].sum(axis=1)
        chances[:, others] = 0
    figures = np.column_stack([chances[:, _indices(it)].sum(axis=1) for it in _FIGURES])
    # The model knows thousands of signs, some of which look like a figure. None of them is one.
    figures /= np.maximum(np.maximum(chances @ _is_latin(), figures.sum(axis=1)), _LEAST_LATIN)[:, None]
    best = chances.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
    found, last_stop = [], 0
    # A character lasts for one step or more, and blanks stand between them.
    for start, stop in zip(starts, [*starts[1:], len(best)], strict=True):
        if best[start] != _BLANK and (text := alphabet[best[start]]) != " ":
            peak = start + int(chances[start:stop, best[start]].argmax())
            figure, x_px = int(figures[peak].argmax()), (start + stop) / 2 * luma.shape[1] / len(best)
            space, chance = chances[last_stop : start + 1, _SPACE].max(), chances[peak, best[start]]
            if text.isascii() and text.isalpha():  # a W and a w differ only in size
                chance += chances[peak, _indices(text.swapcase())].sum()
            found.append(Character(text, float(chance), str(figure), float(figures[peak, figure]), x_px, float(space)))
            last_stop = stop
    return found
