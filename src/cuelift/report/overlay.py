"""A video with the results drawn over it: trails, a caption and a small table from above."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.errors import InputError
from cuelift.game.snooker import SNOOKER
from cuelift.game.table import BALL_RADIUS_MM, MOUTHS_MM
from cuelift.records.diagram import EXTENT_MM, Link, stretches, table_shapes
from cuelift.records.shots import Analysis, Ball, Shot
from cuelift.report import pens
from cuelift.report.journeys import Journey, journeys
from cuelift.video.files import Source
from cuelift.video.reader import Video, probe
from cuelift.video.writer import write_video

_LEAD_S, _LINGER_S = 1.0, 1.5  # a shot is shown from this long before its strike until this long after its end
_INSET_HEIGHT = 0.42  # as a share of the picture's
_INSET_BALL_SCALE = 1.35  # true size would be two pixels
_INSET_FINENESS = 3
_SHEER = 0.6  # its opacity where it covers a pocket, as it does from the roof camera
_SEEN = {"whole": "", "part": "partly off camera", "none": "off camera"}


@dataclass(frozen=True, eq=False)
class _Way:
    """A journey so far."""

    colour: str
    mm: Floats
    links: Ints
    on_table: bool
    is_located: bool

    @staticmethod
    def of(journey: Journey, time_s: float) -> "_Way":
        mm, links = journey.until(time_s)
        is_over = bool(time_s > journey.t[-1])
        return _Way(
            journey.colour, mm, links, not (journey.potted and is_over), is_over or Link.UNSEEN not in links[-1:]
        )


class _Inset:
    """The small table, drawn large and then reduced, so that its balls stay round."""

    def __init__(self, height_px: float) -> None:
        self._size = (round(height_px * EXTENT_MM[0] / EXTENT_MM[1]) + 1, round(height_px) + 1)
        self._empty = np.zeros((self._size[1] * _INSET_FINENESS, self._size[0] * _INSET_FINENESS, 3), np.uint8)
        self._px_per_mm = len(self._empty) / (2 * EXTENT_MM[1])
        shapes = table_shapes()
        self._empty[:] = pens.ink(shapes[0][0])
        for paint, outline in shapes:
            pens.polygon(self._empty, self._px(outline), pens.ink(paint))

    def _px(self, mm: ArrayLike) -> Floats:
        return np.asarray((np.multiply(mm, (1, -1)) + EXTENT_MM) * self._px_per_mm)

    def picture(self, resting: list[Ball], ways: list[_Way]) -> Pixels:
        bgr, radius_px = self._empty.copy(), _INSET_BALL_SCALE * BALL_RADIUS_MM * self._px_per_mm
        for way in ways:
            for link, part in stretches(self._px(way.mm), way.links):
                pens.line(bgr, part, pens.ink(way.colour), radius_px / 2, link)
        for ball in [*resting, *(Ball(way.colour, tuple(way.mm[-1])) for way in ways if way.on_table)]:
            pens.circle(bgr, self._px(ball.mm), radius_px, pens.ink(ball.colour))
        return np.asarray(cv2.resize(bgr, self._size, interpolation=cv2.INTER_AREA), np.uint8)


class Overlay:
    """Draws one analysis over its frames, in any order."""

    def __init__(self, analysis: Analysis) -> None:
        self._shots, self._views = analysis.shots, analysis.views
        self._journeys = lru_cache(maxsize=2)(journeys)
        width, height = analysis.size_px
        self._unit_px = min(height, width * 9 / 16) / 100
        self._inset = _Inset(_INSET_HEIGHT * 100 * self._unit_px)

    def draw(self, bgr: Pixels, frame: int, time_s: float) -> None:
        number = bisect_right(self._shots, time_s + _LEAD_S, key=lambda shot: shot.start_s) - 1
        if number > 0 and time_s < self._shots[number - 1].end_s:
            number -= 1
        if number < 0 or time_s > self._shots[number].end_s + _LINGER_S:
            return
        shot = self._shots[number]
        resting, moving = self._journeys(shot)
        ways = [_Way.of(journey, time_s) for journey in moving]
        camera = self._camera(frame)
        if camera:
            for way in ways:
                self._draw_trail(bgr, way, camera)
        margin, inset = round(2 * self._unit_px), self._inset.picture(resting, ways)
        left, bottom = bgr.shape[1] - margin - inset.shape[1], margin + inset.shape[0]
        pockets_px = camera.ball_px(MOUTHS_MM) if camera else ()
        opacity = _SHEER if any(x_px > left and y_px < bottom for x_px, y_px in pockets_px) else 1.0
        corner = bgr[margin:bottom, left : left + inset.shape[1]]
        cv2.addWeighted(inset, opacity, corner, 1 - opacity, 0, corner)
        text_px = max(4 * self._unit_px, 10)
        for row, text in enumerate(_caption(number, shot, time_s)):
            pens.label(bgr, text, (margin, margin + 1.1 * text_px * row), text_px)

    def _draw_trail(self, bgr: Pixels, way: _Way, camera: Camera) -> None:
        colour, px = pens.ink(way.colour), camera.ball_px(way.mm)
        for link, part in stretches(px, way.links):
            pens.line(bgr, part, colour, 0.3 * self._unit_px, link)
        if way.on_table and way.is_located and len(way.links):
            pens.circle(bgr, px[-1], 1.5 * float(camera.radius_px(way.mm[-1])), colour, 0.2 * self._unit_px)

    def _camera(self, frame: int) -> Camera | None:
        place = bisect_right(self._views, frame, key=lambda view: view.start_frame) - 1
        return (
            Camera.of(self._views[place].camera, SNOOKER.table)
            if place >= 0 and frame <= self._views[place].end_frame
            else None
        )


def _caption(number: int, shot: Shot, time_s: float) -> list[str]:
    """Each fact appears when it happens."""
    lines = [f"Shot {number}", _SEEN[shot.seen]]
    if shot.cue_speed_mm_s is not None and time_s >= shot.start_s:
        lines.append(f"{shot.cue_speed_mm_s / 1000:.2f} m/s")
    for pot in shot.pots:
        drops = [
            it.t
            for it in shot.events
            if it.kind in ("pot", "in-off") and (it.colour, it.target) == (pot.colour, pot.pocket)
        ]
        if time_s >= min(drops, default=shot.end_s):
            lines.append(f"{'in-off' if pot.colour == 'white' else pot.colour}: {pot.pocket or 'potted'}")
    return [line for line in lines if line]


def render_video(video: Source, analysis: Analysis, output: Source, shot: int | None = None) -> int:
    """Write one shot, or else the whole video, as MP4 without sound. Gives the number of frames."""
    if shot is not None and not 0 <= shot < len(analysis.shots):
        held = f"its shots are 0 to {len(analysis.shots) - 1}" if analysis.shots else "no shot was found in it"
        raise InputError(video, f"there is no shot {shot}: {held}")
    index = probe(video)
    if (index.frames, index.size_px) != (analysis.frames, analysis.size_px):
        raise InputError(video, "it has changed since it was analysed; analyse it again")
    start_s, end_s = -np.inf, np.inf
    if shot is not None:
        start_s, end_s = analysis.shots[shot].start_s - _LEAD_S, analysis.shots[shot].end_s + _LINGER_S
    overlay = Overlay(analysis)

    def pictures() -> Iterator[tuple[float, Pixels]]:
        with Video(video) as opened:
            for frame in opened.frames(
                group for group in index.groups if group.end_s > start_s and group.start_s <= end_s
            ):
                if start_s <= frame.time_s <= end_s:
                    bgr = frame.picture.bgr()
                    if bgr.shape[1::-1] != index.size_px:
                        bgr = np.asarray(cv2.resize(bgr, index.size_px), np.uint8)
                    overlay.draw(bgr, frame.index, frame.time_s)
                    yield frame.time_s, bgr

    return write_video(output, pictures(), index.frames / index.duration_s)
