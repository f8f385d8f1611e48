"""Single pictures with their truth."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.camera import Camera
from cuelift.records.match import ScoreBar
from cuelift.records.shots import Ball
from cuelift.synthetic import layouts
from cuelift.synthetic.bars import OPENING_BAR
from cuelift.synthetic.figures import Figure, Stance, beside, reaching
from cuelift.synthetic.layouts import CUE_BALL
from cuelift.synthetic.renderer import Moment
from cuelift.synthetic.truth import is_in_picture
from cuelift.synthetic.venue import Lens, Size, Venue, make_venue
from cuelift.synthetic.viewfinder import Viewfinder

Extra = Literal["hand", "rest", "glove", "shadow"]

_JPEG_QUALITY = 90
_SHADOW_RADII, _SHADOW_DEPTH = 5.0, 0.45


@dataclass(frozen=True, eq=False)
class Still:
    bgr: Pixels
    camera: Camera
    balls: tuple[Ball, ...]  # with `px`; the cue ball comes first
    lens: Lens  # `camera` leaves its distortion out; `px` does not

    @property
    def balls_in_picture(self) -> tuple[Ball, ...]:
        """Those whose centres are within its edges, hidden or not."""
        size = self.bgr.shape[1], self.bgr.shape[0]
        return tuple(ball for ball in self.balls if is_in_picture(self.lens, self.camera, size, np.array(ball.mm)))


def make_still(
    seed: int = 0,
    size: Size = (1280, 720),
    venue: Venue | None = None,
    balls: Iterable[Ball] | Literal["rack"] | None = None,
    extra: Extra | None = None,
    lens: Lens | None = None,
    reds: int | None = None,
    bar: ScoreBar | None = OPENING_BAR,
) -> Still:
    """A JPEG-coded picture of the given balls, or of a random table in mid-frame.

    `extra` puts a bridge hand, the rest or the referee's glove beside the cue ball, or a shadow over it.
    The table is the venue's. `lens` replaces the venue's own camera. `balls` lists those out of the picture too.
    """
    random = Random(f"still {seed}")
    venue = venue or make_venue(seed)
    table = venue.table
    if balls is None:
        positions = layouts.scattered(random, reds=random.randint(1, 12) if reds is None else reds, table=table)
    else:
        positions = (
            layouts.rack(reds or len(layouts.REDS), table=table)
            if isinstance(balls, str)
            else layouts.from_balls(balls)
        )
    figure = _figure(extra, positions[CUE_BALL], venue, random) if extra else None
    lens = lens or venue.lens
    camera, sweeps_mm = lens.camera(size), np.repeat(layouts.centres_mm(positions, table=table)[:, None], 3, axis=1)
    bgr = Viewfinder(venue, [lens], size).picture(
        Moment(venue, sweeps_mm, figure), lens, bar if lens.whole_table else None
    )
    placed = tuple(
        replace(ball, px=tuple(lens.distorted(camera.ball_px(ball.mm), size).tolist()))
        for ball in layouts.to_balls(positions)
    )
    if extra == "shadow":
        (x_px, y_px), (rows, columns) = camera.ball_px(placed[0].mm), np.ogrid[: size[1], : size[0]]
        distance = np.hypot(columns - x_px, rows - y_px) / (_SHADOW_RADII * camera.radius_px(placed[0].mm))
        bgr = (bgr * (1 - _SHADOW_DEPTH * np.exp(-(distance**4)))[..., None]).astype(np.uint8)
    coded = cv2.imencode(".jpg", bgr, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1]
    return Still(np.asarray(cv2.imdecode(coded, cv2.IMREAD_COLOR), np.uint8), camera, placed, lens)


def _figure(extra: Extra, cue_ball: complex, venue: Venue, random: Random) -> Figure | None:
    feet = beside(cue_ball, venue.table)
    if extra == "glove":
        return reaching(feet, cue_ball + (feet - cue_ball) / abs(feet - cue_ball) * 130, venue.table.ball_radius_mm)
    # Play from the side or toward the camera, so that the player's back does not hide the ball.
    aim = complex(-np.sign(feet.real), random.uniform(-0.2, 0.9) * np.sign(venue.lens.position_mm[1]))
    stance = Stance(cue_ball, aim / abs(aim), venue.sleeve, with_rest=extra == "rest", table=venue.table)
    return None if extra == "shadow" else stance.down(random.uniform(15, 60))
