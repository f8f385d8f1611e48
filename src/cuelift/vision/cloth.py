"""Find the cloth by its own colour in this picture."""

from collections.abc import Iterator

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels

# Hues in OpenCV's half degrees. Cloth runs from yellow-green under warm light to teal under cool.
_GREEN_HUES = (35, 95)
_HUE_SPREAD = 13  # of one cloth, with its shadows and glare
_MIN_SATURATION = 50
_MIN_VALUE = 24  # hue is noise below this
MIN_TABLE_SHARE = 0.04  # of the picture; the balls of a smaller table are specks
_MIN_PIECE_SHARE = 0.04  # of the largest piece of cloth
_MAX_PIECES = 3
_THUMBNAIL_SIDE = 400  # keeps the rail, which parts the cloth from green graphics, a few pixels wide


def cloth_mask(bgr: Pixels) -> Pixels:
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
        self.step_px = max(1.0, (height * width) ** 0.5 / _THUMBNAIL_SIDE * 4 / 3)
        shrink = 1 / self.step_px
        self.mask = cloth_mask(np.asarray(cv2.resize(bgr, None, fx=shrink, fy=shrink), np.uint8))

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
            if areas[group].sum() >= MIN_TABLE_SHARE * self.mask.size:
                yield [(contours[i][:, 0] + 0.5) * self.step_px - 0.5 for i in group]
