"""The border of the cloth in a thumbnail, the lens under which it is straightest, and its straight parts."""

from collections.abc import Iterator

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration.cloth import LEAST_SHARE, Cloth
from cuelift.calibration.lens import Lens

_THUMBNAIL_PIXELS = 400 * 225  # keeps the rail, which parts the cloth from graphics of its colour, a few pixels wide
_LEAST_PART = 0.2  # of the largest piece of cloth: a part of the table that a player cuts off
_POINTS = 360
_CHORD_SPANS = (5, 16, 44)  # in border points: short ones fit between occluders, and long ones aim well
_BENDS = (0.0, 0.07, 0.15, 0.24, 0.34, 0.45, 0.57)  # from a plain lens to an action camera's
_OVERHANG_COST = 0.3  # of a border point beyond a line, against one on it: what hides cloth only moves it inward
_MOST_LINES, _LEAST_SUPPORT = 8, 7  # four cushions, and room for a score bar and an arm; points on each


def thumbnail_of(bgr: Pixels) -> Pixels:
    shrink = min((_THUMBNAIL_PIXELS / (bgr.shape[0] * bgr.shape[1])) ** 0.5, 1.0)
    size = max(round(shrink * bgr.shape[1]), 1), max(round(shrink * bgr.shape[0]), 1)
    return np.asarray(cv2.resize(bgr, size), np.uint8)


def border_of(cloth: Cloth, thumbnail: Pixels, size_px: tuple[int, int]) -> list[Floats]:
    """The outer contours of the large pieces of cloth, in the picture's pixels, the largest first."""
    # The shadow under a cushion's nose parts its top from the bed.
    mask = cv2.morphologyEx(cloth.matches(thumbnail).view(np.uint8), cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    contours = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    areas = np.array([-cv2.contourArea(contour, oriented=True) for contour in contours])  # holes are negative
    pieces = [k for k in np.argsort(-areas)[:4] if areas[k] > LEAST_SHARE * _LEAST_PART * mask.size]

    def surrounds(outer: int, inner: int) -> bool:
        is_table = outer != inner and areas[inner] > 2 * LEAST_SHARE * mask.size
        return bool(is_table and cv2.pointPolygonTest(contours[outer], contours[inner][0, 0].tolist(), False) > 0)

    # A piece that surrounds another is a carpet.
    pieces = [k for k in pieces if not any(surrounds(k, other) for other in pieces)]
    pieces = [k for k in pieces if areas[k] > _LEAST_PART * areas[pieces[0]]]
    if areas[pieces].sum() < LEAST_SHARE * mask.size:
        return []
    return [(contours[k][:, 0] + 0.5) * np.divide(size_px, mask.shape[::-1]) - 0.5 for k in pieces]


def hull_of(cloth: Cloth, bgr: Pixels) -> Floats:
    """The (n, 2) corners of the cloth's convex hull; none if there is too little cloth."""
    return hull_about(border_of(cloth, thumbnail_of(bgr), (bgr.shape[1], bgr.shape[0])))


def hull_about(border: list[Floats]) -> Floats:
    if not border:
        return np.zeros((0, 2))
    return np.asarray(cv2.convexHull(np.concatenate(border).astype(np.float32))[:, 0], np.float64)


class Lines:
    """The straight parts of a border, by a vote among its chords."""

    def __init__(self, border: list[Floats], size_px: tuple[int, int]) -> None:
        stride = max(round(sum(map(len, border)) / _POINTS), 1)
        contours = [contour[::stride] for contour in border]
        self._points = np.concatenate(contours)
        numbers = np.split(np.arange(len(self._points)), np.cumsum([len(contour) for contour in contours])[:-1])
        self._chords = np.hstack([[own[::2], np.roll(own, -span)[::2]] for own in numbers for span in _CHORD_SPANS])
        self._tolerance_px = max((size_px[0] * size_px[1] / _THUMBNAIL_PIXELS) ** 0.5, 1.0)
        self._is_inside = np.minimum(self._points, size_px - self._points - 1).min(axis=1) > 1.5 * self._tolerance_px
        # A bend is taken only if it makes the border clearly straighter; the fit finds a slight one unaided.
        straightness = [self._straightness(Lens.of(0.0, size_px)) / 0.96]
        for bend in _BENDS[1:]:
            if straightness[-1] > 0.8 * max(straightness):
                straightness.append(self._straightness(Lens.of(bend, size_px)) * (1 - bend / 2))
        self.bend = _BENDS[int(np.argmax(straightness))]
        self.lens = Lens.of(self.bend, size_px)

    def _beyond(self, lens: Lens, chords: Ints, which: Flags | slice) -> Floats:
        """(chords, points): how far each point lies outside the line of each chord, in tolerances."""
        away = self._points - lens.centre_px
        points = np.column_stack([away, 1 - lens.bend_at(self._points)]).astype(np.float32)
        one, other = points[chords[1]].T, points[chords[0]].T
        lines = one[[1, 2, 0]] * other[[2, 0, 1]] - one[[2, 0, 1]] * other[[1, 2, 0]]
        # The lens makes the line a circle, and this is the size of that circle's gradient.
        gradient = np.sqrt(np.abs(lines[0] ** 2 + lines[1] ** 2 + 4 * lens.bend_per_px2 * lines[2] ** 2))
        lines[2] += 1e9 * (gradient == 0)
        return np.asarray((lines / np.maximum(gradient * self._tolerance_px, 1e-6)).T @ -points[which].T)

    def _straightness(self, lens: Lens) -> float:
        """The plumb-line test: over all points, the support of the best line through each."""
        some = self._is_inside & (np.arange(len(self._points)) % 2 == 0)
        on_line = np.maximum(1 - self._beyond(lens, self._chords[:, len(self._chords[0]) // 3 :: 2], some) ** 2, 0)
        return float((on_line * on_line.sum(axis=1, keepdims=True)).max(axis=0, initial=0).sum())

    def __iter__(self) -> Iterator[Floats]:
        """The two ends of each, in straightened pixels, with the cloth on the right."""
        beyond, straight = self._beyond(self.lens, self._chords, np.s_[:]), self.lens.straightened(self._points)
        on_line, free = (np.abs(beyond) < 1).astype(np.float32), self._is_inside.astype(np.float32)
        overhang = _OVERHANG_COST * np.count_nonzero(beyond > 3, axis=1)
        for _ in range(_MOST_LINES):
            score = on_line @ free - overhang
            if score[best := score.argmax()] < _LEAST_SUPPORT:
                return
            own = straight[on_line[best] * free > 0].astype(np.float32)
            direction, middle = cv2.fitLine(own, cv2.DIST_HUBER, 0, 0.01, 0.01).reshape(2, 2).astype(np.float64)
            direction *= np.sign(direction @ np.subtract(*straight[self._chords[:, best]]))
            places = (own - middle) @ direction
            yield middle + np.outer([places.min(), places.max()], direction)
            free[np.abs(beyond[best]) < 2.5] = 0
