"""The classical baseline's tracker: nearest neighbours of the same colour, and a shot whenever the white moves."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.baselines.classical_frames import MeasuredFrame
from cuelift.calibration.camera import Camera
from cuelift.game.colours import COLOURS
from cuelift.game.values import FASTEST_MM_S, Game, Pair
from cuelift.records.shots import Ball, Pot, Shot, Track, View

_SAME_VIEW_RADII = 3.0  # a player on the rail moves the fitted corners this far
_LOST_S = 0.4  # after which the white is taken wherever it shows, and any other ball counts as gone
_MOVED_MM, _STILL_MM = 47.0, 21.0  # centres of components jitter by about half the latter
_LEAST_PLACES = 3  # a white that rolls is seen on its way, whereas a false one jumps
_REST_S = 0.4
_OVER_S = 2.5  # the white has lain still, or been out of sight, for long enough that the other balls have stopped
_LONGEST_CUT_S, _LONGEST_SHOT_S = 16.0, 40.0
_POT_REACH_MM = 210.0  # blur hides a ball well before the pocket
_NEIGHBOUR_MM_S = 4000.0  # how far a red is sought; the gate for a ball that is alone of its colour can be wider


@dataclass(frozen=True, eq=False)
class _Fix:
    measured: MeasuredFrame
    mm: Pair


class ClassicalTracker:
    """Takes frames in order. Each call gives the shots that are now finished."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self.views: list[View] = []
        self._camera: Camera | None = None
        self._frames: deque[MeasuredFrame] = deque()  # since the white last lay still
        self._white: list[_Fix] = []  # likewise
        self._calm: _Fix | None = None  # the first fix at the white's present place
        self._places = 0

    def take(self, measured: MeasuredFrame) -> list[Shot]:
        shots = self.close() if self._frames and measured.time_s - self._frames[-1].time_s > _LONGEST_CUT_S else []
        measured = self._in_view(measured)
        self._frames.append(measured)
        if fix := self._find_white(measured):
            self._white.append(fix)
            if self._calm is None or math.dist(fix.mm, self._calm.mm) > _STILL_MM:
                self._calm, self._places = fix, self._places + 1
        calm_s = measured.time_s - (self._calm.measured if self._calm else self._frames[0]).time_s
        if self._is_rolling():
            if calm_s > _OVER_S * (1 if fix else 2) or measured.time_s - self._frames[0].time_s > _LONGEST_SHOT_S:
                shots += self.close()
        elif calm_s > _REST_S:
            self._white, self._places = self._white[-1:], len(self._white[-1:])
            while self._frames[0].time_s < measured.time_s - _REST_S:
                self._frames.popleft()
        return shots

    def close(self) -> list[Shot]:
        """End the shot that is under way, if there is one."""
        shots = [_shot(self._game, list(self._frames), self._white)] if self._is_rolling() else []
        self._frames, self._white, self._calm, self._places = deque(), [], None, 0
        return shots

    def _is_rolling(self) -> bool:
        return self._places >= _LEAST_PLACES and _has_moved(self._white)

    def _in_view(self, measured: MeasuredFrame) -> MeasuredFrame:
        """By the view's first homography, so that fitting it again moves no ball."""
        follows = self.views and self.views[-1].end_frame + 1 == measured.frame
        mouths_mm = self._game.table.mouths_mm
        if self._camera and follows and self._camera.offset_radii(measured.camera, mouths_mm) < _SAME_VIEW_RADII:
            self.views[-1] = replace(self.views[-1], end_frame=measured.frame, end_s=measured.time_s)
        else:
            self._camera = measured.camera
            self.views.append(
                View(measured.frame, measured.frame, measured.time_s, measured.time_s, measured.camera.matrix)
            )
        mm = self._camera.ball_mm(np.array([ball.px for ball in measured.balls]).reshape(-1, 2)).tolist()
        balls = tuple(Ball(ball.colour, (x, y)) for ball, (x, y) in zip(measured.balls, mm, strict=True))
        return replace(measured, camera=self._camera, balls=balls)

    def _find_white(self, measured: MeasuredFrame) -> _Fix | None:
        whites = [ball.mm for ball in measured.balls if ball.colour == "white"]
        if not whites or not self._white:
            return _Fix(measured, whites[0]) if whites else None
        last = self._white[-1]
        unseen_s = measured.time_s - last.measured.time_s
        nearest = min(whites, key=lambda mm: math.dist(mm, last.mm))
        # The best component is taken if a ball could have got there; else it is a glove, or the real ball is hidden.
        reach_mm = FASTEST_MM_S * min(unseen_s, _REST_S / 8) + self._game.table.ball_diameter_mm
        within = [mm for mm in whites if math.dist(mm, last.mm) <= reach_mm]
        if within:
            return _Fix(measured, within[0] if self._places < _LEAST_PLACES else nearest)
        return _Fix(measured, whites[0]) if unseen_s > _LOST_S else None


def _has_moved(fixes: Sequence[_Fix]) -> bool:
    return any(math.dist(fix.mm, fixes[0].mm) > _MOVED_MM for fix in reversed(fixes))


def _shot(game: Game, frames: list[MeasuredFrame], white: list[_Fix]) -> Shot:
    paths = [("white", white)] + [(colour, path) for colour in COLOURS[1:] for path in _follow(frames, colour)]
    end_s = frames[-1].time_s
    tracks = [_track(colour, path, frames) for colour, path in paths if _has_moved(path)]
    pots, after = [], []
    for colour, path in paths:
        gone = end_s - path[-1].measured.time_s > _LOST_S and _has_moved(path)
        near = [name for name, mm in game.table.pockets_mm.items() if math.dist(mm, path[-1].mm) <= _POT_REACH_MM]
        if gone and near:
            pots.append(Pot(colour, near[0]))
        else:
            after.append(Ball(colour, path[-1].mm))
    cue, last = tracks[0], max(tracks, key=lambda track: float(track.t[-1]))
    at_rest = end_s - float(last.t[-1]) >= _REST_S
    unbroken = frames[-1].frame - frames[0].frame == len(frames) - 1 and cue.frame[0] > frames[0].frame
    points = [game.inventory.points[pot.colour] for pot in pots]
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
        points_potted=0 if any(pot.colour == "white" for pot in pots) else sum(points),
    )


def _follow(frames: list[MeasuredFrame], colour: str) -> list[list[_Fix]]:
    """A path for each ball of this colour in the first frame."""
    paths = [[_Fix(frames[0], ball.mm)] for ball in frames[0].balls if ball.colour == colour]
    speed_mm_s = _NEIGHBOUR_MM_S if len(paths) > 1 else FASTEST_MM_S
    for measured in frames[1:] if paths else ():
        found = np.array([ball.mm for ball in measured.balls if ball.colour == colour]).reshape(-1, 2)
        apart_mm = np.linalg.norm(np.array([path[-1].mm for path in paths])[:, None] - found, axis=2)
        unseen_s = np.minimum([measured.time_s - path[-1].measured.time_s for path in paths], _LOST_S / 4)
        within_reach = apart_mm <= (speed_mm_s * unseen_s + _STILL_MM)[:, None]
        partners = solve(np.where(within_reach, apart_mm, np.inf), reject_cost=speed_mm_s * _LOST_S / 3).slot
        for path, partner in zip(paths, partners.tolist(), strict=True):
            if partner >= 0:
                path.append(_Fix(measured, tuple(found[partner].tolist())))
    return paths


def _track(colour: str, path: list[_Fix], frames: list[MeasuredFrame]) -> Track:
    """From the last fix at the start to the first at the end, straight across the frames that lack one."""
    first = next(k for k, fix in enumerate(path) if math.dist(fix.mm, path[0].mm) > _STILL_MM) - 1
    last = max((k + 1 for k, fix in enumerate(path) if math.dist(fix.mm, path[-1].mm) > _STILL_MM), default=first + 1)
    fixes = path[first : max(last, first + 1) + 1]
    spanned = [measured for measured in frames if fixes[0].measured.frame <= measured.frame <= fixes[-1].measured.frame]
    numbers, t = np.array([measured.frame for measured in spanned]), np.array([measured.time_s for measured in spanned])
    seen_s = [fix.measured.time_s for fix in fixes]
    mm = np.column_stack([np.interp(t, seen_s, axis) for axis in np.transpose([fix.mm for fix in fixes])])
    px = np.array([measured.camera.ball_px(place) for measured, place in zip(spanned, mm, strict=True)])
    return Track(colour, numbers, t, px, mm, np.isin(numbers, [fix.measured.frame for fix in fixes]))
