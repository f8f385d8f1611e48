"""A per-frame test that a camera still shows the table where it did."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.cushions import rim_corners_mm
from cuelift.calibration.evidence import Evidence
from cuelift.jit import helper, kernel
from cuelift.video.picture import Picture

_TOLERANCE_BALL_RADII = 0.22
_MIN_TOLERANCE_PX = 0.8  # coding alone moves a colour edge this far
_SIDE_PROBES = 24
_REACH = 3  # samples on each side of the rim
_SAMPLES_PER_BALL_RADIUS = 5
_MIN_CONTRAST = 6  # levels of chroma between cloth and rail
_KEPT_CONTRAST = 0.4  # of a probe's first contrast; with less, something hides the rim
_UNFADED = 0.85  # of the first contrast; a dissolve takes more
_FLASH_LEVELS = 6  # of luma
_MIN_SIDE_SHARE = 0.08  # of a side's probes: a wipe leaves none, a referee in front of it leaves its ends
_MIN_RIM_SHARE = 0.5
_MIN_BED_SHARE = 0.65

_IN_PLACE, _INWARD, _OUTWARD, _UNFADED_COUNT, _BRIGHTER, _ALL = range(6)
_BED = 4  # the group after the four sides


@helper
def _tint(u: Pixels, v: Pixels, row: int, column: int, first: Floats) -> float:
    return float((u[row, column] - 128.0) * first[4] + (v[row, column] - 128.0) * first[5])


@kernel
def _survey(y: Pixels, u: Pixels, v: Pixels, probes: Ints, first: Floats, now: Floats, counts: Ints) -> None:
    """Measure each probe into `now` and count, by group, how they compare with `first`.

    A probe is (group, column, row, column step, row step) in the colour planes, stepping outward over the rim, and
    not at all on the bed. A measure is (where the cloth ends, in tolerances; contrast; luma). `first` has three more
    columns: the tolerances in a step, and the direction of the cloth's colour in U and V.
    """
    for i in range(len(probes)):
        group, column, row, across, down = probes[i, 0], probes[i, 1], probes[i, 2], probes[i, 3], probes[i, 4]
        low = _tint(u, v, row + _REACH * down, column + _REACH * across, first[i])
        high, edge = low, 0.0
        if group == _BED:
            low = 0.0
        else:
            for step in range(-_REACH, _REACH):
                high = max(high, _tint(u, v, row + step * down, column + step * across, first[i]))
            half, outer = (high + low) / 2, low
            for step in range(_REACH - 1, -_REACH - 1, -1):
                tint = _tint(u, v, row + step * down, column + step * across, first[i])
                if tint > half:
                    edge = (step + (tint - half) / (tint - outer)) * first[i, 3]
                    break
                outer = tint
        now[i, 0], now[i, 1] = edge, high - low
        now[i, 2] = y[2 * (row - _REACH * down), 2 * (column - _REACH * across)]
        counts[group, _ALL] += 1
        if high - low < _KEPT_CONTRAST * first[i, 1]:
            continue
        shift = edge - first[i, 0]
        counts[group, _OUTWARD if shift > 1 else _INWARD if shift < -1 else _IN_PLACE] += 1
        counts[group, _UNFADED_COUNT] += _UNFADED * first[i, 1] <= high - low
        counts[group, _BRIGHTER] += now[i, 2] >= first[i, 2] + _FLASH_LEVELS


def _probes(camera: Camera, evidence: Evidence, cushion_mm: float, stride: int) -> tuple[Ints, Floats]:
    """Probes over the visible rim and the bed, and how many pixels across the rim a step of each is."""
    table, corners = camera.table, rim_corners_mm(camera.table, cushion_mm)
    rim_mm = np.linspace(corners, np.roll(corners, -1, axis=0), _SIDE_PROBES + 2).swapaxes(0, 1)
    rim_px = camera.project(np.insert(rim_mm, 2, table.cushion_height_mm, axis=2))
    along = (rim_px[:, 2:] - rim_px[:, :-2]).reshape(-1, 2)
    px, outward = rim_px[:, 1:-1].reshape(-1, 2), along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
    steps = stride * np.sign(outward) * (np.arange(2) == np.abs(outward).argmax(axis=1)[:, None])
    shares = np.stack(np.meshgrid(np.linspace(-0.85, 0.85, 6), np.linspace(-0.85, 0.85, 8)), axis=-1).reshape(-1, 2)
    groups = np.append(np.arange(_BED).repeat(_SIDE_PROBES), np.full(len(shares), _BED))
    px, steps = np.vstack([px, camera.ball_px(shares * table.reach_mm)]), np.vstack([steps, 0 * shares])
    probes = np.column_stack([groups, np.rint((px - 0.5) / 2), steps]).astype(np.int64)
    reach = _REACH * np.abs(probes[:, 3:])
    inside = ((probes[:, 1:3] >= reach) & (probes[:, 1:3] + reach < np.floor_divide(evidence.size_px, 2))).all(axis=1)
    return probes[inside], 2 * (steps * np.vstack([outward, 0 * shares])).sum(axis=1)[inside]


class Outline:
    """Remembers where the cloth met the rail in a frame that `camera` was registered on."""

    def __init__(self, camera: Camera, evidence: Evidence, picture: Picture, cushion_mm: float | None = None) -> None:
        self._size = picture.width, picture.height
        radius_px = float(camera.radius_px([0, 0]))
        stride = max(1, round(radius_px / (2 * _SAMPLES_PER_BALL_RADIUS)))
        self._probes, steps_px = _probes(camera, evidence, cushion_mm or camera.table.cushion_width_mm, stride)
        self._first = np.zeros((len(self._probes), 6))
        chroma = np.linalg.solve(picture.to_bgr[:, :3], evidence.cloth.bgr - picture.to_bgr[:, 3])[1:] - 128
        self._first[:, 4:] = chroma / (np.hypot(*chroma) + 1e-9)
        self._first[:, 3] = steps_px / max(_TOLERANCE_BALL_RADII * radius_px, _MIN_TOLERANCE_PX)
        self._first[:, :3] = self._survey(picture)[0]
        # Where someone hides the rim, the cloth ends elsewhere or not at all.
        clear = (self._first[:, 1] >= _MIN_CONTRAST) & (np.abs(self._first[:, 0]) <= 1.5 * np.abs(self._first[:, 3]))
        self._probes, self._first = self._probes[clear], self._first[clear]
        rim_px = camera.ball_px(rim_corners_mm(camera.table, 0))
        self._lowest_side = int((rim_px + np.roll(rim_px, -1, axis=0))[:, 1].argmax())

    def _survey(self, picture: Picture) -> tuple[Floats, Ints]:
        now, counts = np.empty((len(self._probes), 3)), np.zeros((_BED + 1, _ALL + 1), np.int64)
        _survey(picture.y, picture.u, picture.v, self._probes, self._first, now, counts)
        return now, counts

    def holds(self, picture: Picture) -> bool:
        """Whether the table is in the same place, whoever leans over it. False after a cut, nudge or dissolve."""
        if (picture.width, picture.height) != self._size:
            return False
        *sides, bed = self._survey(picture)[1].tolist()
        unsure_sides = 0
        for side, (in_place, inward, outward, _, _, probes) in enumerate(sides):
            # Only a score bar hides a side altogether, and only the lowest.
            if in_place + inward + outward < _MIN_SIDE_SHARE * probes and side != self._lowest_side:
                return False
            unsure_sides += in_place <= max(inward + outward, _MIN_SIDE_SHARE * probes)
        # Coding or a graphic can seem to move one side; the camera cannot move just one.
        if unsure_sides > 1:
            return False
        in_place, inward, outward, unfaded, brighter, probes = map(sum, zip(*sides, strict=True))
        if in_place < _MIN_RIM_SHARE * probes or bed[_IN_PLACE] < _MIN_BED_SHARE * bed[_ALL]:
            return False
        # A flash washes out colour as a dissolve does, but it brightens all of the cloth.
        seen = in_place + inward + outward + bed[_IN_PLACE]
        return bool(unfaded + bed[_UNFADED_COUNT] >= 0.5 * seen or brighter + bed[_BRIGHTER] >= 0.9 * seen)
