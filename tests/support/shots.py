"""Small made-up results, for testing what shows them."""

import numpy as np

from cuelift.records.shots import Analysis, Ball, Event, Pot, Shot, Track, View
from cuelift.synthetic.venue import make_venue

FPS = 25
SIZE_PX = (640, 360)
CAMERA = make_venue().lens.camera(SIZE_PX)


def track(colour, start_mm, stop_mm, frames, hidden=()):
    """A straight run at an even pace."""
    frame = np.array(frames)
    mm = np.add(start_mm, np.outer((frame - frame[0]) / (frame[-1] - frame[0]), np.subtract(stop_mm, start_mm)))
    return Track(colour, frame, frame / FPS, CAMERA.ball_px(mm), mm, ~np.isin(frame, hidden))


def shot(start_s=0.0, **fields):
    """Two seconds in which nothing moves, unless `fields` say so."""
    balls = (Ball("white", (0.0, 0.0)),)
    first = round(start_s * FPS)
    plain = {"seen": "whole", "at_rest": True, "before": balls, "after": balls}
    return Shot(first, first + 2 * FPS, start_s, start_s + 2, **(plain | fields))


def red_pot():
    """The cue ball runs for a second, hidden for a moment, and sends a red to the right middle pocket."""
    spare = Ball("red", (300.0, -1000.0))
    return shot(
        before=(Ball("white", (-600.0, 0.0)), Ball("red", (52.0, 0.0)), spare),
        after=(Ball("white", (0.0, 0.0)), spare),
        tracks=(
            track("white", (-600, 0), (0, 0), range(26), range(8, 16)),
            track("red", (52, 0), (889, 0), range(25, 46)),
        ),
        pots=(Pot("red", "middle-right"),),
        events=(
            Event("strike", 0, 0.0, "white", None, (-600, 0)),
            Event("hit", 25, 1.0, "white", "red", (0, 0)),
            Event("pot", 45, 1.8, "red", "middle-right", (889, 0)),
        ),
        first_hit="red",
        cue_speed_mm_s=600.0,
        cue_distance_mm=600.0,
        break_index=0,
        points_potted=1,
    )


def analysis(shots, source="match.mp4", duration_s=3600.0):
    frames = round(duration_s * FPS)
    view = View(0, frames - 1, 0.0, duration_s, CAMERA.matrix)
    return Analysis(str(source), frames, duration_s, SIZE_PX, (view,), tuple(shots))
