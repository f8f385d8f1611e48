"""Score bars, in the styles of imaginary broadcasters."""

from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from cuelift.arrays import Pixels
from cuelift.records.match import ScoreBar

OPENING_BAR = ScoreBar(("PLAYER A", "PLAYER B"), (0, 0), (0, 0), 1, 0)

_Bgr = tuple[int, int, int]
_Paint = tuple[_Bgr, _Bgr]  # ground and ink
_WHITE, _BLACK, _GOLD = (248, 248, 248), (20, 20, 20), (60, 225, 245)
_TOP = 0.915  # of the picture's height
_FINENESS = 3  # text is drawn this much larger, then averaged down


@dataclass(frozen=True)
class _Style:
    font: str | None  # one of matplotlib's, or Pillow's own
    names: _Paint
    points: _Paint
    frames: _Paint
    width: float = 0.5  # of the picture
    height: float = 0.04
    frames_text: str = "{} ({}) {}"
    marker: str = "arrow"  # of the player at the table: an "arrow", a "dot" or an "underline"


BAR_STYLES = {
    "yellow": _Style("DejaVuSans-Bold", (_GOLD, _BLACK), (_WHITE, _BLACK), ((235, 105, 50), _WHITE)),
    "green": _Style(None, ((40, 105, 20), _WHITE), (_WHITE, _BLACK), ((25, 60, 10), _WHITE), 0.58, 0.05),
    "night": _Style("DejaVuSans", ((40, 30, 28), _WHITE), ((40, 30, 190), _WHITE), ((75, 65, 60), _WHITE), 0.64, 0.046),
    "serif": _Style(
        "STIXGeneralBol", ((225, 235, 240), _BLACK), ((90, 35, 20), _WHITE), (_WHITE, _BLACK), 0.6, 0.052, marker="dot"
    ),
    "mono": _Style(
        "DejaVuSansMono-Bold",
        ((110, 30, 70), _WHITE),
        (_GOLD, _BLACK),
        (_BLACK, _WHITE),
        0.7,
        0.048,
        "{}  ({})  {}",
        "underline",
    ),
}


def paint_bar(bgr: Pixels, bar: ScoreBar, style: str) -> None:
    height, width = bgr.shape[:2]
    chosen = BAR_STYLES[style]
    drawn = _drawn(bar, chosen, round(width * chosen.width), max(round(height * chosen.height), 1))
    bgr[round(height * _TOP) :, (width - drawn.shape[1]) // 2 :][: drawn.shape[0], : drawn.shape[1]] = drawn


@lru_cache(maxsize=32)
def _font(name: str | None, size_px: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    package = find_spec("matplotlib")  # found, not imported, which would take half a second
    if name is None or package is None or package.origin is None:
        return ImageFont.load_default(size_px)
    return ImageFont.truetype(Path(package.origin).with_name("mpl-data") / "fonts" / "ttf" / f"{name}.ttf", size_px)


@lru_cache(maxsize=8)
def _drawn(bar: ScoreBar, style: _Style, width_px: int, height_px: int) -> Pixels:
    width, height = width_px * _FINENESS, height_px * _FINENESS
    image = Image.new("RGB", (width, height))
    draw, font = ImageDraw.Draw(image), _font(style.font, max(min(height * 0.66, width / 32), 1))
    names, points = bar.players or ("", ""), bar.points or ("", "")
    frames = style.frames_text.format(bar.frames[0], bar.best_of, bar.frames[1]) if bar.frames else ""
    cells = (
        (0.0, 0.315, style.names, names[0]),
        (0.315, 0.405, style.points, points[0]),
        (0.405, 0.595, style.frames, frames),
        (0.595, 0.685, style.points, points[1]),
        (0.685, 1.0, style.names, names[1]),
    )
    for start, stop, (ground, ink), text in cells:
        draw.rectangle((start * width, 0, stop * width, height), ground)
        draw.text(((start + stop) / 2 * width, height / 2), str(text), ink, font, anchor="mm")
    if bar.at_table is not None:
        way, ink, reach = 2 * bar.at_table - 1, style.names[1], height * 0.2
        x, y = width * (0.5 + way * 0.203), height / 2
        if style.marker == "arrow":
            draw.polygon([(x + way * reach, y), (x - way * reach, y - reach), (x - way * reach, y + reach)], ink)
        elif style.marker == "dot":
            draw.circle((x, y), reach, ink)
        else:
            draw.line([(x, height * 0.93), (x + way * width * 0.28, height * 0.93)], _GOLD, round(height * 0.12))
    return np.asarray(image.reduce(_FINENESS))
