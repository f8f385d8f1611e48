"""Observations written out as functions of time, for tests in which one thing at a time goes wrong."""

from dataclasses import replace
from itertools import count

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.detection.cover import Cover, cells_mm
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.identity.prototypes import BUILT_IN, as_array
from cuelift.pipeline.assemble.assembler import Assembler
from cuelift.pipeline.observations import Observation, Setup
from cuelift.pipeline.settings import Settings

FPS, TABLE = 25, SNOOKER.table
CAMERA = Camera.of(np.array([[0, 2000, -640, 4.48e6], [2000, 0, -360, 2.52e6], [0, 0, -1, 7000]]), TABLE)
SETUP = Setup(CAMERA, np.array([8.0, 147.0, 8.0]), 1.0, (1280, 720))
CROPPED = replace(SETUP, size_px=(1280, 570), whole_table=False)  # without the right cushion
LOOKS = {**dict(zip(COLOURS, as_array(BUILT_IN).reshape(-1, 6), strict=True)), "skin": (70, 180, 235, 70, 170, 205)}
BYSTANDERS = [("pink", (0, -892)), ("red", (-500, 600)), ("red", (-600, -300)), ("red", (-300, 1300))]


def rolling(start, end, from_s, to_s):
    """A position as a function of time, slowing evenly to rest."""
    return lambda t: np.add(
        start, np.subtract(end, start) * (1 - (1 - np.clip((t - from_s) / (to_s - from_s), 0, 1)) ** 2)
    )


def narrate(scene, seconds, *, dropout=False, is_whole=lambda t: True):
    """`scene(t)` gives (balls, person), or None for a close-up. A ball is a colour, a place and perhaps clutter.

    With `dropout`, the frames of a close-up never arrive, so that they are not counted.
    """
    assembler, shots, arrived = Assembler(Settings()), [], count()
    serials = {}
    for frame in range(round(seconds * FPS)):
        if (shown := scene(frame / FPS)) is None:
            continue
        balls, person = shown
        rows = []
        for colour, mm, *clutter in [*balls, *BYSTANDERS]:
            on_table = abs(mm[0]) < 900 and abs(mm[1]) < 1790
            if on_table and (person is None or np.hypot(*np.subtract(mm, person)) > 250):
                row = np.zeros(col.COLUMNS, np.float32)
                row[: col.CHANCE + 1] = *CAMERA.ball_px(mm), CAMERA.radius_px(mm), 0.2, 0.2, np.exp(-1.8 * sum(clutter))
                row[col.MM], row[col.SERIAL] = mm, serials.setdefault((colour, *mm, *clutter), len(serials))
                row[col.COLOUR_ODDS : col.X_MM] = [0 if it == colour else -6 for it in COLOURS]
                row[col.INTERIOR : col.EXTENT + 3] = LOOKS[colour]
                rows.append(row)
        cover = Cover(np.packbits(np.hypot(*(cells_mm(TABLE) - (person or (9e9, 0))).T) < 250), TABLE)
        number, follows = next(arrived) if dropout else frame, frame > 0 and scene((frame - 1) / FPS) is not None
        setup = SETUP if is_whole(frame / FPS) else CROPPED
        shots += assembler.take_measurements([Observation(number, frame / FPS, setup, np.array(rows), cover, follows)])
    return shots + assembler.close()
