"""Real labelled pictures, and the harder looks under which they are judged."""

import cv2
import numpy as np

from cuelift.video.reader import read_frames
from cuelift.video.stills import read_still

# Gains of blue, green and red, the scale, and the JPEG quality.
LOOKS = {
    "clean": ((1, 1, 1), 1, 97),
    "dim": ((0.55, 0.55, 0.55), 1, 90),
    "bright": ((1.35, 1.35, 1.35), 1, 90),
    "warm": ((0.65, 0.92, 1.12), 1, 90),
    "cool": ((1.2, 0.95, 0.72), 1, 90),
    "360p": ((1, 1, 1), 0.5, 60),
    "shadow": ((1, 1, 1), 1, 90),
}
_EVERY = 45  # frames between marks in a clip


def marked_pictures(footage, entry):
    """A still, or a clip's first frame and every 45th in which the cue ball lies still, on the main camera."""
    path = footage / entry["file"]
    if "main_camera" not in entry:
        return [(path.stem, read_still(path), entry["cue"])]
    cue = {int(frame): label for frame, label in entry["cue"].items()}
    wanted = [
        frame
        for first, last in entry["main_camera"]
        for frame in range(first, last + 1)
        if frame in cue and frame % _EVERY == 0
        if not frame
        or np.ptp([cue[near][:2] for near in range(frame - 3, frame + 4) if near in cue], axis=0).max() <= 4
    ]
    return [(f"{path.stem}-f{it.index:03}", it.picture.bgr(), cue[it.index]) for it in read_frames(path, wanted)]


def restyled(bgr, look, cue_label):
    """The picture under the look, as the bytes of a JPEG file."""
    (gains, scale, quality), (x, y, diameter) = LOOKS[look], cue_label
    lit = cv2.multiply(bgr, (*map(float, gains), 0))
    if look == "shadow":  # a soft one beside the cue ball, which takes about half of its light
        down, across = np.ogrid[: bgr.shape[0], : bgr.shape[1]]
        away = ((across - x - diameter) ** 2 + (down - y + diameter) ** 2) / (4 * diameter) ** 2
        lit = (bgr * (1 - 0.55 * np.exp(-away.astype(np.float32)))[..., None]).astype(np.uint8)
    lit = cv2.resize(lit, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return cv2.imencode(".jpg", lit, [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
