"""Small made-up results, for testing what shows them."""

from dataclasses import replace

import numpy as np

from cuelift.records.match import Break, Foul, FrameOfPlay, ScoreBar
from cuelift.records.shots import Analysis, Ball, Event, Pot, Shot, Track, View
from cuelift.records.stroke import Stroke, StrokeSd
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


def stroke(top_spin=0.0, side_spin=None, speed_mm_s=600.0):
    sd = StrokeSd(0.002, 6.0, 0.1, None if top_spin is None else 0.05, None if side_spin is None else 0.05)
    return Stroke(0.0, speed_mm_s, 0.0, top_spin, side_spin, sd, 1.5)


def later(played, start_s, **fields):
    """The same shot at another time."""
    frames = round(start_s * FPS) - played.start_frame
    shift_s = start_s - played.start_s
    moved = {
        "start_frame": played.start_frame + frames,
        "end_frame": played.end_frame + frames,
        "start_s": start_s,
        "end_s": played.end_s + shift_s,
        "tracks": tuple(replace(it, frame=it.frame + frames, t=it.t + shift_s) for it in played.tracks),
        "events": tuple(replace(it, frame=it.frame + frames, t=it.t + shift_s) for it in played.events),
    }
    return replace(played, **(moved | fields))


def match(source="match.mp4", players=("SELBY", "N ROBERTSON")):
    """Every field of the results in use: a break of 8, an in-off, a red, a shot half seen, and a new frame."""

    def turn(side, points, on=("red",), frames=(0, 0)):
        return {"player": players[side], "score_bar": ScoreBar(players, points, frames, 11, side), "ball_on": on}

    pot = red_pot()
    cue, red = pot.tracks
    measured = {
        "tracks": (replace(cue, sd_mm=np.tile([2.0, 14.0], (len(cue.t), 1))), red),
        "before": tuple(replace(ball, sd_mm=(2.1, 14.0)) for ball in pot.before),
        "after": tuple(replace(ball, sd_mm=(2.1, 30.0)) for ball in pot.after),
    }
    black = {"pots": (Pot("black", "black-left"),), "break_index": 0, "points_potted": 7}
    in_off = {"pots": (Pot("white", None),), "foul": Foul("in-off", 4)}
    doubtful = {"seen": "part", "at_rest": False, "pots_known": False, "warnings": ("a red is gone", "<b>a jump</b>")}
    played = (
        later(pot, 0, **measured, stroke=stroke(-0.8, 0.5), **turn(0, (0, 0))),
        shot(10, **black, stroke=stroke(0.0), **turn(0, (1, 0), ("yellow", "green", "brown", "blue", "pink", "black"))),
        shot(20, **in_off, stroke=stroke(None), **turn(0, (8, 0))),
        later(pot, 30, break_index=1, stroke=replace(stroke(0.9, -0.5), playback_rate=0.5), **turn(1, (8, 4))),
        shot(40, **doubtful, confidence=0.4, player=players[1], score_bar=ScoreBar(None, (8, 5), None, None, None)),
        shot(50, frame_of_play=1, **turn(1, (0, 0), frames=(1, 0))),
    )
    panned = np.array([[1, 0, 40], [0, 1, 0], [0, 0, 1]]) @ CAMERA.matrix
    views = (
        View(0, 749, 0.0, 29.96, CAMERA.matrix),
        View(750, 1499, 30.0, 59.96, CAMERA.matrix, whole_table=False, cameras=((750, CAMERA.matrix), (800, panned))),
    )
    return replace(
        analysis(played, source, 60.0),
        views=views,
        warnings=("1.00 s to 2.00 s could not be decoded",),
        frames_of_play=(FrameOfPlay(0, 4, players, (8, 5), players[0]), FrameOfPlay(5, 5, None, None, None)),
        breaks=(Break(0, players[0], 0, 1, 8), Break(0, players[1], 3, 3, 1)),
        score_changes=4,
        score_explained=0.75,
    )


def pot_attempt(cut_deg=0.0, miss_mm=0.0):
    """The cue ball runs 700 mm to a red on the blue's spot, which runs 1994 mm to a baulk pocket or its end cushion."""

    def pair(at):
        return at.real, at.imag

    pocket = complex(889, 1784.5)
    line = pocket / abs(pocket)
    contact, end = -52.5 * line, pocket - miss_mm
    cue = contact - 700 * line * np.exp(1j * np.radians(cut_deg))
    rebound = (Event("cushion", 45, 1.8, "white", "left", pair(contact)),) if miss_mm else ()
    return shot(
        before=(Ball("white", pair(cue)), Ball("red", (0.0, 0.0))),
        after=(Ball("white", pair(contact)), *([Ball("red", pair(end))] if miss_mm else [])),
        tracks=(track("white", pair(cue), pair(contact), range(11)), track("red", (0, 0), pair(end), range(10, 46))),
        pots=() if miss_mm else (Pot("red", "baulk-right"),),
        events=(Event("hit", 10, 0.4, "white", "red", pair(contact)), *rebound),
    )
