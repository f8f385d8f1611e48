"""Four straight sides through a border that players and graphics have bitten into."""

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats

_BORDER_POINTS = 320
_CHORD_SPANS = (5, 16, 40)  # in border points: short ones fit between occluders, long ones aim well
_MIN_TURN_COS = np.cos(np.radians(18))  # neighbouring sides differ by more, even from a low camera
_MIN_SIDE_POINTS = 6


def _fit_line(points: Floats, outward: Floats) -> Floats:
    """The least-squares line (a, b, c), with a x + b y + c the distance beyond it in the direction `outward`."""
    along_x, along_y, x, y = cv2.fitLine(points.astype(np.float32), cv2.DIST_L2, 0, 0, 0).ravel().tolist()
    line = np.array([along_y, -along_x, along_x * y - along_y * x])
    return line if line[:2] @ outward > 0 else -line


def corners_of(sides: Floats) -> Floats | None:
    """Corner i is where side i begins. None unless the lines enclose a convex shape."""
    crossings = np.cross(np.roll(sides, 1, axis=0), sides)
    if not (crossings[:, 2] > 0).all():
        return None
    corners = np.asarray(crossings[:, :2] / crossings[:, 2:])
    return corners if cv2.isContourConvex(corners.astype(np.float32)) else None


def _chords(contour: Floats) -> Floats:
    starts = np.tile(np.arange(0, len(contour), 2), len(_CHORD_SPANS))
    spans = np.repeat(_CHORD_SPANS, len(starts) // len(_CHORD_SPANS))
    along = contour[(starts + spans) % len(contour)] - contour[starts]
    outward = along[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    return np.column_stack([outward, -(outward * contour[starts]).sum(axis=1)])


def _best_sides(chords: Floats, score: Floats, points: Floats, on_line: Flags) -> Floats | None:
    sides = []
    for _ in range(4):
        best = score.argmax()
        if score[best] == -np.inf:
            return None
        side = _fit_line(points[on_line[best]], chords[best, :2])
        sides.append(side)
        score[chords[:, :2] @ side[:2] > _MIN_TURN_COS] = -np.inf
        score[best] = -np.inf
    return np.array(sorted(sides, key=lambda side: np.arctan2(side[1], side[0])))


def find_corners(
    contours: list[Floats], tolerance_px: float, overhang_costs: Iterable[float]
) -> Iterator[Floats | None]:
    """For each cost, the corners, clockwise in the picture, of the four lines that most of the border lies on.

    Each border point beyond a line costs it that many points of support. What hides cloth only moves the border inward,
    so a high cost sees past a score bar, whereas a low one ignores something green that touches the table.
    """
    stride = max(1, round(sum(map(len, contours)) / _BORDER_POINTS))
    contours = [contour[::stride] for contour in contours]
    points = np.concatenate(contours)
    chords = np.concatenate([_chords(contour) for contour in contours]).astype(np.float32)
    beyond = chords @ np.vstack([points.T, np.ones(len(points))]).astype(np.float32)
    on_line = np.abs(beyond) < tolerance_px
    support = on_line.sum(axis=1, dtype=np.int16)
    overhang = (beyond > 2 * tolerance_px).sum(axis=1, dtype=np.int16)
    usable = (support >= _MIN_SIDE_POINTS) & chords[:, :2].any(axis=1)
    for cost in overhang_costs:
        sides = _best_sides(chords, np.where(usable, support - cost * overhang, -np.inf), points, on_line)
        yield None if sides is None else corners_of(sides)
