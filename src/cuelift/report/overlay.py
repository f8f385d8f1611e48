"""A video with the results drawn over it: trails, a caption and a small table from above."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.errors import InputError
from cuelift.game.values import Table
from cuelift.records.diagram import Link, extent_mm, stretches, table_shapes
from cuelift.records.shots import Analysis, Ball, Shot
from cuelift.report import pens
from cuelift.report.caption import draw_caption
from cuelift.report.doubts import outline_mm, reach_mm
from cuelift.report.journeys import Journey, journeys
from cuelift.report.sight import Sight
from cuelift.season.stored_video import check_shot
from cuelift.video.files import Source
from cuelift.video.parts import probe_parts
from cuelift.video.reader import Video
from cuelift.video.writer import write_video

LEAD_S, LINGER_S = 1.0, 1.5  # a shot is shown from this long before its strike until this long after its end
_INSET_HEIGHT = 0.42  # as a share of the picture's
_INSET_BALL_SCALE = 1.35  # true size would be two pixels
_INSET_FINENESS = 3
_SHEER = 0.6  # its opacity where it covers a pocket, as it does from the roof camera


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

    def __init__(self, table: Table, height_px: float) -> None:
        self._table, self._extent_mm = table, extent_mm(table)
        self._size = (round(height_px * self._extent_mm[0] / self._extent_mm[1]) + 1, round(height_px) + 1)
        self._empty = np.zeros((self._size[1] * _INSET_FINENESS, self._size[0] * _INSET_FINENESS, 3), np.uint8)
        self._px_per_mm = len(self._empty) / (2 * self._extent_mm[1])
        shapes = table_shapes(self._table)
        self._empty[:] = pens.ink(shapes[0][0])
        for paint, outline in shapes:
            pens.polygon(self._empty, self._px(outline), pens.ink(paint))

    def _px(self, mm: ArrayLike) -> Floats:
        return np.asarray((np.multiply(mm, (1, -1)) + self._extent_mm) * self._px_per_mm)

    def picture(self, resting: list[Ball], ways: list[_Way]) -> Pixels:
        bgr, radius_px = self._empty.copy(), _INSET_BALL_SCALE * self._table.ball_radius_mm * self._px_per_mm
        for way in ways:
            for link, part in stretches(self._px(way.mm), way.links):
                pens.line(bgr, part, pens.ink(way.colour), radius_px / 2, link)
        for ball in [*resting, *(Ball(way.colour, tuple(way.mm[-1])) for way in ways if way.on_table)]:
            pens.circle(bgr, self._px(ball.mm), radius_px, pens.ink(ball.colour))
        return np.asarray(cv2.resize(bgr, self._size, interpolation=cv2.INTER_AREA), np.uint8)


class Overlay:
    """Draws one analysis over its frames, in any order."""

    def __init__(self, analysis: Analysis) -> None:
        self._shots, self._views, self._table = analysis.shots, analysis.views, analysis.table
        self._journeys = lru_cache(maxsize=2)(journeys)
        width, height = analysis.size_px
        self._unit_px = min(height, width * 9 / 16) / 100
        self._inset = _Inset(self._table, _INSET_HEIGHT * 100 * self._unit_px)

    def draw(self, bgr: Pixels, frame: int, time_s: float) -> None:
        number = bisect_right(self._shots, time_s + LEAD_S, key=lambda shot: shot.start_s) - 1
        if number > 0 and time_s < self._shots[number - 1].end_s:
            number -= 1
        if number < 0 or time_s > self._shots[number].end_s + LINGER_S:
            return
        shot = self._shots[number]
        resting, moving = self._journeys(shot, self._table)
        ways = [_Way.of(journey, time_s) for journey in moving]
        sight = self._sight(bgr, frame)
        if sight:
            for way in ways:
                self._draw_trail(bgr, way, sight)
            self._draw_contacts(bgr, shot, time_s, sight)
            self._draw_doubts(bgr, shot, frame, sight)
        margin, inset = round(2 * self._unit_px), self._inset.picture(resting, ways)
        left, bottom = bgr.shape[1] - margin - inset.shape[1], margin + inset.shape[0]
        pockets_px = [sight.px(mouth, self._table.ball_radius_mm) for mouth in self._table.mouths_mm] if sight else []
        opacity = _SHEER if any(px is not None and px[0] > left and px[1] < bottom for px in pockets_px) else 1.0
        corner = bgr[margin:bottom, left : left + inset.shape[1]]
        cv2.addWeighted(inset, opacity, corner, 1 - opacity, 0, corner)
        draw_caption(bgr, shot, time_s, margin, max(4 * self._unit_px, 10))

    def _draw_trail(self, bgr: Pixels, way: _Way, sight: Sight) -> None:
        for link, stretch in stretches(way.mm, way.links):
            for part in sight.lines(stretch, self._table.ball_radius_mm):
                pens.line(bgr, part, pens.ink(way.colour), 0.3 * self._unit_px, link)
        if way.on_table and way.is_located and len(way.links):
            self._ring(bgr, way.mm[-1], 1.5, way.colour, sight)

    def _draw_contacts(self, bgr: Pixels, shot: Shot, time_s: float, sight: Sight) -> None:
        """A ring where the cue ball was as it met a ball, and a small one where any ball met anything else."""
        for event in shot.events:
            if event.kind in ("hit", "cushion") and event.t <= time_s:
                radii = 1.0 if (event.kind, event.colour) == ("hit", "white") else 0.4
                self._ring(bgr, event.mm, radii, event.colour, sight)

    def _draw_doubts(self, bgr: Pixels, shot: Shot, frame: int, sight: Sight) -> None:
        for track in shot.tracks:
            for point in np.flatnonzero(track.frame == frame):
                if track.sd_mm is not None and (reach := reach_mm(tuple(track.sd_mm[point]), self._table)):
                    for part in sight.lines(outline_mm(tuple(track.mm[point]), reach), 0.0):
                        pens.line(bgr, part, pens.ink(track.colour), 0.15 * self._unit_px, Link.BRIDGED)

    def _ring(self, bgr: Pixels, mm: ArrayLike, radii: float, colour: str, sight: Sight) -> None:
        if (px := sight.px(mm, self._table.ball_radius_mm)) is not None:
            pens.circle(bgr, px, radii * float(sight.camera.radius_px(mm)), pens.ink(colour), 0.2 * self._unit_px)

    def _sight(self, bgr: Pixels, frame: int) -> Sight | None:
        place = bisect_right(self._views, frame, key=lambda view: view.start_frame) - 1
        if place < 0 or frame > self._views[place].end_frame:
            return None
        return Sight(self._views[place].camera_at(frame), self._table, bgr)


def render_video(
    video: Source, analysis: Analysis, output: Source, shot: int | None = None, parts: Sequence[Path] = ()
) -> int:
    """Write one shot, or else the whole video, as MP4 without sound. Gives the number of frames.

    `parts` are the files of a joined recording.
    """
    check_shot(video, len(analysis.shots), shot)
    index = probe_parts(parts or [Path(video)])
    if (index.frames, index.size_px) != (analysis.frames, analysis.size_px):
        raise InputError(video, "it has changed since it was analysed; analyse it again")
    start_s, end_s = -np.inf, np.inf
    if shot is not None:
        start_s, end_s = analysis.shots[shot].start_s - LEAD_S, analysis.shots[shot].end_s + LINGER_S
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
