"""The classical baseline's tracker: nearest neighbours of the same colour, and a shot whenever the white moves."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.baselines.classical_frames import Look
from cuelift.calibration.camera import Camera
from cuelift.game.colours import COLOURS
from cuelift.game.inventory import POINTS
from cuelift.game.table import BALL_DIAMETER_MM, POCKETS_MM
from cuelift.game.values import FASTEST_MM_S
from cuelift.records.shots import Ball, Pair, Pot, Shot, Track, View
from cuelift.shots.passage import offset_radii

_SAME_VIEW_RADII = 3.0  # a player on the rail moves the fitted corners this far
_LOST_S = 0.4  # after which the white is taken wherever it shows, and any other ball counts as gone
_MOVED_MM, _STILL_MM = 0.9 * BALL_DIAMETER_MM, 0.4 * BALL_DIAMETER_MM  # centres of components jitter by about half that
_LEAST_PLACES = 3  # a white that rolls is seen on its way, whereas a false one jumps
_REST_S = 0.4
_OVER_S = 2.5  # the white has lain still, or been out of sight, for long enough that the other balls have stopped
_LONGEST_CUT_S, _LONGEST_SHOT_S = 16.0, 40.0
_POT_REACH_MM = 4 * BALL_DIAMETER_MM  # blur hides a ball well before the pocket
_NEIGHBOUR_MM_S = 4000.0  # how far a red is sought; the gate for a ball that is alone of its colour can be wider


@dataclass(frozen=True, eq=False)
class _Fix:
    look: Look
    mm: Pair


class ClassicalNarrator:
    """Takes looks in order, as `Narrator` takes observations."""

    def __init__(self) -> None:
        self.views: list[View] = []
        self._camera: Camera | None = None
        self._looks: deque[Look] = deque()  # since the white last lay still
        self._white: list[_Fix] = []  # likewise
        self._calm: _Fix | None = None  # the first fix at the white's present place
        self._places = 0

    def take(self, look: Look) -> list[Shot]:
        shots = self.lose_table() if self._looks and look.time_s - self._looks[-1].time_s > _LONGEST_CUT_S else []
        look = self._in_view(look)
        self._looks.append(look)
        if fix := self._find_white(look):
            self._white.append(fix)
            if self._calm is None or math.dist(fix.mm, self._calm.mm) > _STILL_MM:
                self._calm, self._places = fix, self._places + 1
        calm_s = look.time_s - (self._calm.look if self._calm else self._looks[0]).time_s
        if self._is_rolling():
            if calm_s > _OVER_S * (1 if fix else 2) or look.time_s - self._looks[0].time_s > _LONGEST_SHOT_S:
                shots += self.lose_table()
        elif calm_s > _REST_S:
            self._white, self._places = self._white[-1:], len(self._white[-1:])
            while self._looks[0].time_s < look.time_s - _REST_S:
                self._looks.popleft()
        return shots

    def lose_table(self) -> list[Shot]:
        """End the shot that is under way, if there is one."""
        shots = [_shot(list(self._looks), self._white)] if self._is_rolling() else []
        self._looks, self._white, self._calm, self._places = deque(), [], None, 0
        return shots

    def _is_rolling(self) -> bool:
        return self._places >= _LEAST_PLACES and _has_moved(self._white)

    def _in_view(self, look: Look) -> Look:
        """By the view's first homography, so that fitting it again moves no ball."""
        follows = self.views and self.views[-1].end_frame + 1 == look.frame
        if self._camera and follows and offset_radii(self._camera, look.camera) < _SAME_VIEW_RADII:
            self.views[-1] = replace(self.views[-1], end_frame=look.frame, end_s=look.time_s)
        else:
            self._camera = look.camera
            self.views.append(View(look.frame, look.frame, look.time_s, look.time_s, look.camera.matrix))
        mm = self._camera.ball_mm(np.array([ball.px for ball in look.balls]).reshape(-1, 2)).tolist()
        balls = tuple(Ball(ball.colour, (x, y)) for ball, (x, y) in zip(look.balls, mm, strict=True))
        return replace(look, camera=self._camera, balls=balls)

    def _find_white(self, look: Look) -> _Fix | None:
        whites = [ball.mm for ball in look.balls if ball.colour == "white"]
        if not whites or not self._white:
            return _Fix(look, whites[0]) if whites else None
        last = self._white[-1]
        unseen_s = look.time_s - last.look.time_s
        nearest = min(whites, key=lambda mm: math.dist(mm, last.mm))
        # The best component is taken if a ball could have got there; else it is a glove, or the real ball is hidden.
        reach_mm = FASTEST_MM_S * min(unseen_s, _REST_S / 8) + BALL_DIAMETER_MM
        within = [mm for mm in whites if math.dist(mm, last.mm) <= reach_mm]
        if within:
            return _Fix(look, within[0] if self._places < _LEAST_PLACES else nearest)
        return _Fix(look, whites[0]) if unseen_s > _LOST_S else None


def _has_moved(fixes: Sequence[_Fix]) -> bool:
    return any(math.dist(fix.mm, fixes[0].mm) > _MOVED_MM for fix in reversed(fixes))


def _shot(looks: list[Look], white: list[_Fix]) -> Shot:
    paths = [("white", white)] + [(colour, path) for colour in COLOURS[1:] for path in _follow(looks, colour)]
    end_s = looks[-1].time_s
    tracks = [_track(colour, path, looks) for colour, path in paths if _has_moved(path)]
    pots, after = [], []
    for colour, path in paths:
        gone = end_s - path[-1].look.time_s > _LOST_S and _has_moved(path)
        if gone and (
            pocket := next(
                (name for name, mm in POCKETS_MM.items() if math.dist(mm, path[-1].mm) <= _POT_REACH_MM), None
            )
        ):
            pots.append(Pot(colour, pocket))
        else:
            after.append(Ball(colour, path[-1].mm))
    cue, last = tracks[0], max(tracks, key=lambda track: float(track.t[-1]))
    at_rest = end_s - float(last.t[-1]) >= _REST_S
    unbroken = looks[-1].frame - looks[0].frame == len(looks) - 1 and cue.frame[0] > looks[0].frame
    return Shot(
        int(cue.frame[0]),
        int(last.frame[-1]),
        float(cue.t[0]),
        float(last.t[-1]),
        seen="whole" if at_rest and unbroken else "part",
        at_rest=at_rest,
        before=tuple(Ball(colour, path[0].mm) for colour, path in paths),
        after=tuple(after),
        tracks=tuple(tracks),
        pots=tuple(pots),
        points_potted=0 if any(pot.colour == "white" for pot in pots) else sum(POINTS[pot.colour] for pot in pots),
    )


def _follow(looks: list[Look], colour: str) -> list[list[_Fix]]:
    """A path for each ball of this colour in the first look."""
    paths = [[_Fix(looks[0], ball.mm)] for ball in looks[0].balls if ball.colour == colour]
    speed_mm_s = _NEIGHBOUR_MM_S if len(paths) > 1 else FASTEST_MM_S
    for look in looks[1:] if paths else ():
        found = np.array([ball.mm for ball in look.balls if ball.colour == colour]).reshape(-1, 2)
        apart_mm = np.linalg.norm(np.array([path[-1].mm for path in paths])[:, None] - found, axis=2)
        unseen_s = np.minimum([look.time_s - path[-1].look.time_s for path in paths], _LOST_S / 4)
        within_reach = apart_mm <= (speed_mm_s * unseen_s + _STILL_MM)[:, None]
        partners = solve(np.where(within_reach, apart_mm, np.inf), reject_cost=speed_mm_s * _LOST_S / 3).slot
        for path, partner in zip(paths, partners.tolist(), strict=True):
            if partner >= 0:
                path.append(_Fix(look, tuple(found[partner].tolist())))
    return paths


def _track(colour: str, path: list[_Fix], looks: list[Look]) -> Track:
    """From the last fix at the start to the first at the end, straight across the frames that lack one."""
    first = next(k for k, fix in enumerate(path) if math.dist(fix.mm, path[0].mm) > _STILL_MM) - 1
    last = max((k + 1 for k, fix in enumerate(path) if math.dist(fix.mm, path[-1].mm) > _STILL_MM), default=first + 1)
    fixes = path[first : max(last, first + 1) + 1]
    spanned = [look for look in looks if fixes[0].look.frame <= look.frame <= fixes[-1].look.frame]
    frames, t = np.array([look.frame for look in spanned]), np.array([look.time_s for look in spanned])
    seen_s = [fix.look.time_s for fix in fixes]
    mm = np.column_stack([np.interp(t, seen_s, axis) for axis in np.transpose([fix.mm for fix in fixes])])
    px = np.array([look.camera.ball_px(place) for look, place in zip(spanned, mm, strict=True)])
    return Track(colour, frames, t, px, mm, np.isin(frames, [fix.look.frame for fix in fixes]))
