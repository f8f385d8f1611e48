"""The finished picture of a camera that may move and distort.

Painting the arena is dear, so it is done for one fixed camera that is wide and fine enough for the whole move, and each
picture is a warp of that one's. For a tripod this is exact. For a swaying hand it is exact at the height of the balls'
centres, and under a millimetre out on the cloth and the cushions.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.camera import Camera
from cuelift.records.match import ScoreBar
from cuelift.synthetic.bars import paint_bar
from cuelift.synthetic.renderer import Moment, Renderer
from cuelift.synthetic.venue import Lens, Size, Venue

_FINENESS = 1.1  # of the wide picture, over the tightest of the move, to make up for the warp's blur


def _covering(lenses: Sequence[Lens], size: Size) -> tuple[Camera, Size]:
    middle = lenses[len(lenses) // 2]
    camera = middle.camera(size).scaled(_FINENESS * max(lens.zoom for lens in lenses) / middle.zoom)
    border = np.array([(x, y) for x in (0, 0.5, 1) for y in (0, 0.5, 1)]) * size
    reached = np.concatenate(
        [camera.ball_px(lens.camera(size).ball_mm(lens.straightened(border, size))) for lens in lenses]
    )
    low, high = np.floor(reached.min(axis=0)) - 2, np.ceil(reached.max(axis=0)) + 2
    shift = np.array([[1, 0, -low[0]], [0, 1, -low[1]], [0, 0, 1]])
    return Camera(shift @ camera.matrix, camera.table), (int(high[0] - low[0]), int(high[1] - low[1]))


class Viewfinder:
    """Films one venue through the lenses of one camera's move."""

    def __init__(self, venue: Venue, lenses: Sequence[Lens], size: Size) -> None:
        first = lenses[0]
        self._size, self._is_direct = size, len(lenses) == 1 and not first.distortion
        self._renderer = Renderer(venue, *((first.camera(size), size) if self._is_direct else _covering(lenses, size)))
        self._pinhole_px = None
        if first.distortion:
            self._pinhole_px = first.straightened(np.dstack(np.meshgrid(*map(np.arange, size))), size).astype(
                np.float32
            )

    def picture(self, moment: Moment, lens: Lens, bar: ScoreBar | None) -> Pixels:
        bgr = self._renderer.draw(moment)
        if not self._is_direct:
            bgr = self._warped(bgr, lens)
        if bar:
            paint_bar(bgr, bar, moment.venue.bar_style)
        return bgr

    def _warped(self, wide: Pixels, lens: Lens) -> Pixels:
        to_wide = self._renderer.camera.ball_plane @ lens.camera(self._size).from_ball_plane
        if self._pinhole_px is None:
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            return np.asarray(cv2.warpPerspective(wide, to_wide, self._size, flags=flags), np.uint8)
        sources = cv2.perspectiveTransform(self._pinhole_px, to_wide)
        return np.asarray(cv2.remap(wide, sources[..., 0], sources[..., 1], cv2.INTER_LINEAR), np.uint8)
