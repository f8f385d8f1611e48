"""The corner of a rendered video: who plays, how the cue ball was struck, and what came of it."""

import numpy as np

from cuelift.arrays import Pixels
from cuelift.records.shots import Shot
from cuelift.records.stroke import Cueing, cueing_of
from cuelift.report import pens
from cuelift.report.words import FOUL_WORDS, POCKET_WORDS
from cuelift.season.progress import clock

_SEEN = {"whole": "", "part": "partly off camera", "none": "off camera"}
_LINE_PITCH = 1.1  # in heights of the text
_BALL_LINES = 3  # the cue ball's height
_TIP_RADII = 0.19  # a tip of 10 mm
_CHALK, _GUIDE = pens.ink("#2f7df6"), pens.ink("#b9b6aa")


def draw_caption(bgr: Pixels, shot: Shot, time_s: float, margin_px: int, text_px: float) -> None:
    lines = caption(shot, time_s)
    pitch_px = _LINE_PITCH * text_px
    struck = cueing_of(shot.stroke) if shot.stroke and time_s >= shot.start_s else None
    left_px = float(margin_px)
    if struck and (struck.tip_up, struck.tip_right) != (None, None):
        _draw_cue_ball(bgr, struck, margin_px, _BALL_LINES * pitch_px / 2)
        left_px += _BALL_LINES * pitch_px + text_px / 3
    for row, text in enumerate(lines):
        pens.label(bgr, text, (left_px, margin_px + pitch_px * row), text_px)


def caption(shot: Shot, time_s: float) -> list[str]:
    """Each fact appears when it happens."""
    player = "".join(char for char in shot.player or "" if char.isprintable())
    lines = [f"{player or 'Shot'} at {clock(int(shot.start_s)).removeprefix('0:')}", _SEEN[shot.seen]]
    if time_s >= shot.start_s:
        speed = [] if shot.cue_speed_mm_s is None else [f"{shot.cue_speed_mm_s / 1000:.2f} m/s"]
        lines.append(", ".join([*speed, *(cueing_of(shot.stroke).words if shot.stroke else ())]))
    for pot in shot.pots:
        drops = [
            it.t
            for it in shot.events
            if it.kind in ("pot", "in-off") and (it.colour, it.target) == (pot.colour, pot.pocket)
        ]
        if time_s >= min(drops, default=shot.end_s):
            unplaced = "in-off" if pot.colour == "white" else f"{pot.colour} potted"
            lines.append(f"{unplaced}: {POCKET_WORDS[pot.pocket]}" if pot.pocket else unplaced)
    if time_s >= shot.end_s:
        lines.append("" if shot.pots_known else "pots not known")
        if shot.foul:
            lines.append(
                f"foul: {FOUL_WORDS.get(shot.foul.kind, shot.foul.kind)}"
                + (f", {shot.foul.points} away" if shot.foul.points else "")
            )
        lines.append("to check" if shot.warnings else "")
    return [line for line in lines if line]


def _draw_cue_ball(bgr: Pixels, struck: Cueing, margin_px: int, radius_px: float) -> None:
    """As the player sees it. Where only one spin is known, the tip's mark is a bar across all that it could be."""
    centre = np.full(2, margin_px + radius_px)
    pens.circle(bgr, centre, radius_px, pens.ink("white"))
    for arm in np.eye(2) * radius_px:
        pens.line(bgr, np.array([centre - arm, centre + arm]), _GUIDE, 1)
    tip = centre + radius_px * np.array([struck.tip_right or 0, -(struck.tip_up or 0)])
    unknown = 0.45 * radius_px * np.array([struck.tip_right is None, struck.tip_up is None])
    if unknown.any():
        pens.line(bgr, np.array([tip - unknown, tip + unknown]), _CHALK, _TIP_RADII * radius_px)
    else:
        pens.circle(bgr, tip, _TIP_RADII * radius_px, _CHALK)
