"""Painting a score bar over a picture."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from cuelift.arrays import Pixels
from cuelift.records.match import ScoreBar
from cuelift.synthetic.bar_styles import BAR_STYLES, BLACK, GOLD, WHITE, Bgr, Paint, Style

OPENING_BAR = ScoreBar(("PLAYER A", "PLAYER B"), (0, 0), (0, 0), 1, 0)

_FINENESS = 3  # text is drawn this much larger, then averaged down
# Shares of the bar's width, from its middle to the far ends of these panels.
_FRAMES_END, _POINTS_END, _NAME_END = 0.095, 0.185, 0.5
_CAPTION_HEIGHT = 0.8  # of the bar's
_CORNER = 0.05  # of the picture's width, left of stacked rows
_ROW_NAME_END, _ROW_FRAMES_END = 0.2, 0.32  # as the other ends, in one of those rows


def paint_bar(bgr: Pixels, bar: ScoreBar, style: str | Style) -> None:
    height, width = bgr.shape[:2]
    style = BAR_STYLES[style] if isinstance(style, str) else style
    width_px, height_px = round(width * style.width), max(round(height * style.height), 1)
    row, column = round(height * style.top), round(_CORNER * width) if style.stacked else (width - width_px) // 2
    _lay(bgr[row:, column:], _drawn(bar, style, width_px, height_px))
    if style.caption:
        caption = _Painter(style, width_px // 2, round(_CAPTION_HEIGHT * height_px)).caption(style.caption)
        row += height_px if style.caption_below else -len(caption)
        _lay(bgr[max(row, 0) :, column + width_px // 4 :], caption)


@lru_cache(maxsize=8)
def _drawn(bar: ScoreBar, style: Style, width_px: int, height_px: int) -> Pixels:
    if not style.stacked:
        return _Painter(style, width_px, height_px).bar(bar)
    rows = [_Painter(style, width_px, height_px).row(bar, side) for side in (0, 1)]
    if style.shows(bar).best_of:
        rows.append(_Painter(style, width_px, round(_CAPTION_HEIGHT * height_px)).caption(f"BEST OF {bar.best_of}"))
    return np.vstack(rows)


def _lay(bgr: Pixels, bgra: Pixels) -> None:
    under = bgr[: bgra.shape[0], : bgra.shape[1]]
    over = bgra[: len(under)].astype(np.uint16)
    under[:] = (over[..., :3] * over[..., 3:] + under * (255 - over[..., 3:])) // 255


@lru_cache(maxsize=32)
def _font(name: str | None, size_px: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    package = find_spec("matplotlib")  # found, not imported, which would take half a second
    if name is None or package is None or package.origin is None:
        return ImageFont.load_default(size_px)
    bundled = Path(package.origin).with_name("mpl-data") / "fonts" / "ttf" / f"{name}.ttf"
    return ImageFont.truetype(name if Path(name).suffix else bundled, size_px)


class _Painter:
    """Places along the bar are pixels from its middle, and `way` is -1 on the left and 1 on the right."""

    def __init__(self, style: Style, width_px: int, height_px: int) -> None:
        self._style, self._width, self._height = style, width_px * _FINENESS, height_px * _FINENESS
        self._image = Image.new("RGBA", (self._width, self._height))
        self._draw = ImageDraw.Draw(self._image)
        self._size_px = max(min(self._height * 0.66, self._width / (20 if style.stacked else 32)), 1)

    def caption(self, text: str) -> Pixels:
        self._draw.rectangle((0, 0, self._width, self._height), WHITE)
        self._text(0, text, BLACK, self._height * 0.6 / self._size_px)
        return np.asarray(self._image.reduce(_FINENESS))

    def bar(self, bar: ScoreBar) -> Pixels:
        style = self._style
        self._panel(-_FRAMES_END, _FRAMES_END, style.frames[0])
        for side, way in enumerate((-1, 1)):
            self._panel(way * _FRAMES_END, way * _POINTS_END, style.points[0])
            self._panel(way * _POINTS_END, way * _NAME_END, self._name_paint(bar.at_table == side)[0])
        self._shade()
        if bar.frames:
            self._frames(bar.frames, bar.best_of)
        for side, way in enumerate((-1, 1)):
            if bar.points:
                middle = way * self._width * (_FRAMES_END + _POINTS_END) / 2
                self._points(middle, bar.points[side], self._width * (_POINTS_END - _FRAMES_END))
            self._player(bar, side, way, self._width * _POINTS_END)
        return np.asarray(self._image.reduce(_FINENESS))

    def row(self, bar: ScoreBar, side: int) -> Pixels:
        """One player's name, frames and points."""
        style, width = self._style, self._width
        self._panel(-_NAME_END, _ROW_NAME_END, self._name_paint(bar.at_table == side)[0])
        self._panel(_ROW_NAME_END, _ROW_FRAMES_END, style.frames[0])
        self._panel(_ROW_FRAMES_END, _NAME_END, style.points[0])
        self._shade()
        if frames := style.shows(bar).frames:
            self._text(width * (_ROW_NAME_END + _ROW_FRAMES_END) / 2, str(frames[side]), style.frames[1], 0.9)
        if bar.points:
            self._points(width * (_ROW_FRAMES_END + _NAME_END) / 2, bar.points[side], width * (0.5 - _ROW_FRAMES_END))
        self._player(bar, side, -1, -width * _ROW_NAME_END)
        return np.asarray(self._image.reduce(_FINENESS))

    def _shade(self) -> None:
        shaded = np.asarray(self._image, np.float32)
        shaded[..., :3] *= np.linspace(1, 1 - self._style.gloss, self._height)[:, None, None]
        self._image.paste(Image.fromarray(shaded.astype(np.uint8)))

    def _name_paint(self, at_table: bool) -> Paint:
        if self._style.marker != "highlight":
            return self._style.names
        return (GOLD, BLACK) if at_table else ((60, 45, 40), WHITE)

    def _points(self, middle: float, points: int, room: float) -> None:
        text = str(points).zfill(self._style.figures)
        self._text(middle, text, self._style.points[1], min(self._style.points_scale, 0.85 * room / self._length(text)))

    def _shape(self, corners: list[tuple[float, float]], colour: tuple[int, ...]) -> None:
        """Its rows are in heights of the bar, from its middle."""
        self._draw.polygon([(self._width / 2 + x, self._height * (0.5 + y)) for x, y in corners], colour)

    def _box(self, start: float, stop: float, top: float, bottom: float, colour: Bgr) -> None:
        self._shape([(start, top), (stop, top), (stop, bottom), (start, bottom)], colour)

    def _panel(self, one: float, other: float, ground: Bgr) -> None:
        gap, lean = self._height * self._style.gap / 2, self._height * self._style.slant / 2
        left, right = min(one, other) * self._width + gap, max(one, other) * self._width - gap
        corners = [(left + lean, -0.5), (right + lean, -0.5), (right - lean, 0.5), (left - lean, 0.5)]
        self._shape(corners, (*ground, round(255 * self._style.opacity)))

    def _length(self, text: str, scale: float = 1.0) -> float:
        return self._draw.textlength(text, _font(self._style.font, self._size_px * scale))

    def _text(self, middle: float, text: str, ink: Bgr, scale: float = 1.0, drop: float = 0.0) -> None:
        font = _font(self._style.font, self._size_px * scale)
        self._draw.text((self._width / 2 + middle, self._height * (0.5 + drop)), text, ink, font, anchor="mm")

    def _frames(self, frames: tuple[int, int], best_of: int | None) -> None:
        style, reach = self._style, _FRAMES_END * self._width
        ground, ink = style.frames
        match style.middle:
            case "text":
                self._frames_text(frames, best_of)
            case "boxes":
                self._box(-0.36 * reach, 0.36 * reach, -0.38, 0.38, ink)
                self._text(0, str(best_of), ground, 0.9)
                for way, won in zip((-1, 1), frames, strict=True):
                    self._text(way * 0.68 * reach, str(won), ink, 0.85)
            case "word":
                self._text(0, f"{frames[0]} - {frames[1]}", ink, 0.75, -0.15)
                self._text(0, "FRAMES", ink, 0.5, 0.25)
            case "clock":
                self._text(0, "5:12", ink)

    def _frames_text(self, frames: tuple[int, int], best_of: int | None) -> None:
        style = self._style
        middle = style.frames_text.format("", best_of, "")
        room = 1.85 * _FRAMES_END * self._width - self._length(f"{frames[0]}{frames[1]}")
        scale = min(style.best_of_scale, room / self._length(middle))
        self._text(0, middle, style.frames[1], scale)
        for way, won in zip((-1, 1), map(str, frames), strict=True):
            self._text(way * (self._length(middle, scale) + self._length(won)) / 2, won, style.frames[1])

    def _player(self, bar: ScoreBar, side: int, way: int, inner: float) -> None:
        style, height, at_table = self._style, self._height * self._style.names_scale**2, bar.at_table == side
        name, outer = style.tags[side].format(bar.players[side]) if bar.players else "", self._width * _NAME_END
        if style.flags:
            start, stop = way * (outer - 1.1 * height), way * (outer - 0.2 * height)
            self._box(start, stop, -0.28, 0.28, WHITE)
            self._box(start, stop, -0.06, 0.06, (30, 25, 200))
            self._box(start + way * 0.39 * height, stop - way * 0.39 * height, -0.28, 0.28, (30, 25, 200))
            outer -= 1.1 * height
        if at_table:
            x = outer - 0.45 * height if style.marker_outside else inner + 0.45 * height
            self._marker(way * x, -way if style.marker_outside else way, way * inner, way * outer)
        inner, outer = inner + height, outer - height * (1 if style.marker_outside else 0.3)
        scale = min(style.names_scale, (outer - inner) / max(self._length(name), 1))
        half = self._length(name, scale) / 2
        middle = {"inner": inner + half, "middle": (inner + outer) / 2, "outer": outer - half}[
            "outer" if style.stacked else style.names_at
        ]
        self._text(way * middle, name, self._name_paint(at_table)[1], scale)

    def _marker(self, x: float, way: int, inner: float, outer: float) -> None:
        """`way` is that in which it points."""
        ink, reach = self._style.names[1], 0.2 * self._height
        back, tip = x - way * reach, x + way * reach
        match self._style.marker:
            case "arrow":
                self._shape([(tip, 0), (back, -0.2), (back, 0.2)], ink)
            case "corner":
                self._shape([(tip, 0.22), (back, -0.22), (back, 0.22)], ink)
            case "chevron":
                self._shape([(tip, 0), (x, -0.22), (back, -0.22), (x, 0), (back, 0.22), (x, 0.22)], ink)
            case "dot":
                self._draw.circle((self._width / 2 + x, self._height / 2), reach, ink)
            case "underline":
                self._box(inner, outer, 0.37, 0.49, BLACK if sum(self._style.names[0]) > 450 else GOLD)
