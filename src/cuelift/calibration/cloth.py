"""Find the cloth by its own colour in this picture."""

from collections.abc import Iterator

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.jit import kernel
from cuelift.video.picture import Picture

# Hues in OpenCV's half degrees. Cloth runs from yellow-green under warm light to teal under cool.
_GREEN_HUES = (35, 95)
_HUE_SPREAD = 13  # of one cloth, with its shadows and glare
_MIN_SATURATION = 50
_MIN_VALUE = 24  # hue is noise below this
_MIN_TABLE_SHARE = 0.04  # of the picture; the balls of a smaller table are specks
_MIN_PIECE_SHARE = 0.04  # of the largest piece of cloth
_MAX_PIECES = 3
_MIN_PART_SHARE = 0.2  # of the largest piece: a part of the table that a player cuts off
_SHADOW_STEPS = 5
_THUMBNAIL_PIXELS = 400 * 225  # keeps the rail, which parts the cloth from green graphics, a few pixels wide

_SCREEN_ROWS = 24
_SCREEN_COLUMNS = 128  # closer than a rail is wide
_SHORTEST_RUN = 8  # of those; the green that a waistcoat reflects comes in scraps
_MIN_GREENNESS = 6  # in levels of U and V together
_CLOTH_GREENNESS = 0.5  # of the mean of all that is green
_MIN_SAMPLED_SHARE = 0.7 * _MIN_TABLE_SHARE  # sparse rows can miss some of a small table
_MAX_RUN_OFF_SHARE = 0.2  # of the cloth: a cropped corner or a green advertisement
_AMPLE_TABLE_SHARE = 0.2  # of the picture: so much enclosed cloth is a table, even on a green carpet


def _cloth_mask(bgr: Pixels) -> Pixels:
    """Nonzero where the picture has the commonest green of its middle."""
    hsv = cv2.cvtColor(bgr, cv2.COLOR_BGR2HSV)
    height, width = hsv.shape[:2]
    middle = hsv[height // 4 : height - height // 4 : 3, width // 4 : width - width // 4 : 3].reshape(-1, 3)
    hue, saturation, value = middle.T
    green = (hue >= _GREEN_HUES[0]) & (hue <= _GREEN_HUES[1]) & (saturation >= _MIN_SATURATION) & (value >= _MIN_VALUE)
    if not green.any():
        return np.zeros((height, width), np.uint8)
    own_hue, own_saturation, own_value = np.sort(middle[green], axis=0)[np.count_nonzero(green) // 2].tolist()
    low = np.array([own_hue - _HUE_SPREAD, 0.4 * own_saturation, 0.2 * own_value]).astype(np.uint8)
    high = np.array([own_hue + _HUE_SPREAD, 255, 255], np.uint8)
    return np.asarray(cv2.inRange(hsv, low, high), np.uint8)


class Cloth:
    """The cloth-coloured regions of a picture, found on a thumbnail whose pixels are `step_px` apart."""

    def __init__(self, bgr: Pixels) -> None:
        height, width = bgr.shape[:2]
        self.step_px = max(1.0, (height * width / _THUMBNAIL_PIXELS) ** 0.5)
        shrink = 1 / self.step_px
        self.mask = _cloth_mask(np.asarray(cv2.resize(bgr, None, fx=shrink, fy=shrink), np.uint8))

    def borders(self) -> Iterator[list[Floats]]:
        """Guesses at the table's border, likeliest first, each as closed contours in the picture's pixels.

        A player can cut the cloth in two, and a carpet or a graphic can share its colour, so the large pieces are
        offered both alone and together.
        """
        contours, _ = cv2.findContours(self.mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
        areas = np.array([-cv2.contourArea(contour, oriented=True) for contour in contours])  # holes are negative
        largest = [i for i in np.argsort(-areas)[:_MAX_PIECES] if areas[i] > max(0, _MIN_PIECE_SHARE * areas.max())]
        groups = [[i] for i in largest[:1]] + [[largest[0], i] for i in largest[1:]] + [[i] for i in largest[1:]]
        if len(largest) > 2:
            groups.append(largest)
        for group in groups:
            if areas[group].sum() >= _MIN_TABLE_SHARE * self.mask.size:
                yield [(contours[i][:, 0] + 0.5) * self.step_px - 0.5 for i in group]

    def whole_border(self) -> list[Floats]:
        """The outer contours of the largest piece and of the others that are large, the largest first."""
        # The shadow under a cushion's nose parts its top from the bed.
        joined = cv2.morphologyEx(self.mask, cv2.MORPH_CLOSE, np.ones((_SHADOW_STEPS, _SHADOW_STEPS), np.uint8))
        contours, _ = cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
        areas = np.array([cv2.contourArea(contour) for contour in contours])
        large = [i for i in np.argsort(-areas)[:_MAX_PIECES] if areas[i] > _MIN_PART_SHARE * areas.max()]
        if areas[large].sum() < _MIN_TABLE_SHARE * self.mask.size:
            return []
        return [(contours[i][:, 0] + 0.5) * self.step_px - 0.5 for i in large]

    def share_within(self, corners_px: Floats) -> float:
        """How much of a convex shape is cloth."""
        shape = np.zeros_like(self.mask)
        cv2.fillConvexPoly(shape, (corners_px / self.step_px).astype(np.int32), (255,))
        return cv2.countNonZero(shape & self.mask) / max(1, cv2.countNonZero(shape))


@kernel
def _count_cloth(u: Pixels, v: Pixels, window: tuple[int, int, int, int], green: Pixels) -> tuple[int, int]:
    """Samples of cloth in runs that end inside the window, and in runs that reach its left or right edge."""
    left, top, width, height = window
    total = count = 0
    for row in range(_SCREEN_ROWS):
        y = top + (2 * row + 1) * height // (2 * _SCREEN_ROWS)
        for column in range(_SCREEN_COLUMNS):
            x = left + column * (width - 1) // (_SCREEN_COLUMNS - 1)
            blue, red = int(u[y, x]) - 128, int(v[y, x]) - 128
            # The wedge of the colour plane from yellow-green to teal.
            is_green = -blue - red >= _MIN_GREENNESS and 5 * red < -abs(blue) and 2 * blue < -red
            green[row, column] = min(-blue - red, 255) if is_green else 0
            total += green[row, column]
            count += is_green
    floor = _CLOTH_GREENNESS * total / max(count, 1)
    enclosed = run_off = 0
    for row in range(_SCREEN_ROWS):
        run = 0
        for column in range(_SCREEN_COLUMNS):
            if green[row, column] > floor:
                run += 1
                continue
            if run == column:
                run_off += run
            else:
                enclosed += run * (run >= _SHORTEST_RUN)
            run = 0
        run_off += run
    return enclosed, run_off


def may_show_table(picture: Picture) -> bool:
    """A cheap screen before registration. False without cloth, or if it runs off the sides as it does from close by."""
    green = np.empty((_SCREEN_ROWS, _SCREEN_COLUMNS), np.uint8)
    width, height = (picture.width + 1) // 2, (picture.height + 1) // 2
    # A picture of another shape is often filled out with a blurred copy of itself, whose green does run off.
    across, down = (width, width * 9 // 16) if height >= width else (min(height * 4 // 3, width), height)
    for window in ((0, 0, width, height), ((width - across) // 2, (height - down) // 2, across, down)):
        enclosed, run_off = _count_cloth(picture.u, picture.v, window, green)
        is_enclosed = run_off <= _MAX_RUN_OFF_SHARE * (enclosed + run_off)
        if enclosed >= (_MIN_SAMPLED_SHARE if is_enclosed else _AMPLE_TABLE_SHARE) * green.size:
            return True
    return False
