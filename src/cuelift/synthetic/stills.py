"""Single pictures with their truth."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.camera import Camera
from cuelift.game.table import BALL_RADIUS_MM
from cuelift.records.shots import Ball
from cuelift.synthetic import layouts
from cuelift.synthetic.figures import Figure, Stance, beside, reaching
from cuelift.synthetic.layouts import CUE_BALL
from cuelift.synthetic.renderer import Moment, Renderer
from cuelift.synthetic.venue import Size, Venue, make_venue

Extra = Literal["hand", "rest", "glove", "shadow"]

_JPEG_QUALITY = 90
_SHADOW_RADII, _SHADOW_DEPTH = 5.0, 0.45


@dataclass(frozen=True, eq=False)
class Still:
    bgr: Pixels
    camera: Camera
    balls: tuple[Ball, ...]  # with `px`; the cue ball comes first


def make_still(
    seed: int = 0,
    size: Size = (1280, 720),
    venue: Venue | None = None,
    balls: Iterable[Ball] | Literal["rack"] | None = None,
    extra: Extra | None = None,
) -> Still:
    """A JPEG-coded picture of the given balls, or of a random table in mid-frame.

    `extra` puts a bridge hand, the rest or the referee's glove beside the cue ball, or a shadow over it.
    """
    random = Random(f"still {seed}")
    venue = venue or make_venue(seed)
    if balls is None:
        positions = layouts.scattered(random, reds=random.randint(1, 12))
    else:
        positions = layouts.rack() if isinstance(balls, str) else layouts.from_balls(balls)
    figure = _figure(extra, positions[CUE_BALL], venue, random) if extra else None
    renderer = Renderer(venue, venue.lens, size)
    camera = renderer.camera
    bgr = renderer.draw(Moment(venue, np.repeat(layouts.centres_mm(positions)[:, None], 3, axis=1), figure))
    placed = tuple(replace(ball, px=tuple(camera.ball_px(ball.mm).tolist())) for ball in layouts.to_balls(positions))
    if extra == "shadow":
        (x_px, y_px), (rows, columns) = camera.ball_px(placed[0].mm), np.ogrid[: size[1], : size[0]]
        distance = np.hypot(columns - x_px, rows - y_px) / (_SHADOW_RADII * camera.radius_px(placed[0].mm))
        bgr = (bgr * (1 - _SHADOW_DEPTH * np.exp(-(distance**4)))[..., None]).astype(np.uint8)
    coded = cv2.imencode(".jpg", bgr, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1]
    return Still(np.asarray(cv2.imdecode(coded, cv2.IMREAD_COLOR), np.uint8), camera, placed)


def _figure(extra: Extra, cue_ball: complex, venue: Venue, random: Random) -> Figure | None:
    feet = beside(cue_ball)
    if extra == "glove":
        return reaching(feet, cue_ball + (feet - cue_ball) / abs(feet - cue_ball) * 130, BALL_RADIUS_MM)
    # Play from the side or toward the camera, so that the player's back does not hide the ball.
    aim = complex(-np.sign(feet.real), random.uniform(-0.2, 0.9) * np.sign(venue.lens.position_mm[1]))
    stance = Stance(cue_ball, aim / abs(aim), venue.sleeve, with_rest=extra == "rest")
    return None if extra == "shadow" else stance.down(random.uniform(15, 60))
