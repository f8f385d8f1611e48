"""One field's pixels to text, with the recogniser that RapidOCR ships. Its text detector is far too slow for video."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels

_MODEL = "models/PP-OCRv6_rec_small.onnx"
# How sure a reading must be is set for this model, and another would misread in silence.
_MODEL_SHA256 = "6f327246b50388f3c176ae304bd95767ea6dc0c9ae92153ef8cbe210b3c14884"
_ROWS = 48  # that the model takes
_SQUEEZE = 0.8  # its time goes with the width, and it reads narrow letters as well as wide ones
_BLANK = 0
_LEAST_LATIN = 0.1
# The first of each stands for the rest.
_ALIKE_IN_FIGURES = ("0Oo〇○", "1Il", "(（[{【", ")）]}】")  # noqa: RUF001
_ALIKE_IN_WORDS = ("O0", "'’‘`´")  # noqa: RUF001


class Text(NamedTuple):
    text: str
    chance: float  # of its least sure character


class Reading(NamedTuple):
    as_words: Text
    as_figures: Text  # with each letter that looks like a figure taken for it


class RecogniserError(RuntimeError):
    """The installation cannot read text."""

    def __str__(self) -> str:
        return f"the score bar cannot be read, as {self.args[0]}; install CueLift again with its dependencies"


def _model() -> bytes:
    package = find_spec("rapidocr")  # found, not imported, which is slow
    if package is None or package.origin is None:
        raise RecogniserError("rapidocr is not installed")
    path = Path(package.origin).parent / _MODEL
    try:
        model = path.read_bytes()
    except OSError as error:
        raise RecogniserError(f"{path} does not open ({error.strerror})") from error
    if hashlib.sha256(model).hexdigest() != _MODEL_SHA256:
        raise RecogniserError(f"{path} is not the model that CueLift was made for")
    return model


@cache
def _recogniser() -> tuple[Any, list[str]]:
    try:
        import onnxruntime
    except ImportError as error:
        raise RecogniserError(f"onnxruntime does not load ({error})") from error

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    onnxruntime.disable_telemetry_events()
    session = onnxruntime.InferenceSession(_model(), options, ["CPUExecutionProvider"])
    return session, ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


@cache
def _indices(characters: str) -> list[int]:
    _, alphabet = _recogniser()
    return [alphabet.index(character) for character in characters if character in alphabet]


@cache
def _is_latin() -> Floats:
    return np.array([character.isascii() for character in _recogniser()[1]], np.float32)


def recognise(luma: Pixels) -> Reading:
    session, alphabet = _recogniser()
    columns = max(round(_SQUEEZE * luma.shape[1] * _ROWS / len(luma)), _ROWS // 2)
    scaled = cv2.resize(luma, (columns, _ROWS), interpolation=cv2.INTER_CUBIC).astype(np.float32) / 127.5 - 1
    chances = session.run(None, {session.get_inputs()[0].name: np.tile(scaled, (1, 3, 1, 1))})[0][0]
    # The model knows thousands of signs, some of which look like a figure; none of them is one.
    latin = _pooled(chances, _ALIKE_IN_FIGURES) * _is_latin()
    latin /= np.maximum(latin.sum(axis=1, keepdims=True), _LEAST_LATIN)
    return Reading(_decoded(_pooled(chances, _ALIKE_IN_WORDS), alphabet), _decoded(latin, alphabet))


def _pooled(chances: Floats, look_alikes: tuple[str, ...]) -> Floats:
    pooled = chances.copy()
    for characters in look_alikes:
        first, *others = _indices(characters)
        pooled[:, first] += chances[:, others].sum(axis=1)
        pooled[:, others] = 0
    return pooled


def _decoded(chances: Floats, alphabet: list[str]) -> Text:
    """A character lasts for one step or more, and blanks stand between them."""
    best = chances.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1))
    runs = zip(best[starts].tolist(), np.maximum.reduceat(chances.max(axis=1), starts).tolist(), strict=True)
    found = [(alphabet[index], chance) for index, chance in runs if index != _BLANK]
    least = min((chance for character, chance in found if character != " "), default=0.0)
    return Text("".join(character for character, _ in found).strip(), least)
