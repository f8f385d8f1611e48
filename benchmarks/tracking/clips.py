"""Simulated hard shots, measured once, and spoilt until the finder does as badly on them as on real footage."""

import math
import pickle
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from unittest.mock import patch

import numpy as np

from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.assemble.assembler import Assembler
from cuelift.pipeline.assemble.cameras.placer import observe
from cuelift.pipeline.assemble.detection_maker import DetectionMaker
from cuelift.pipeline.settings import Settings
from cuelift.shots.telling import Telling
from cuelift.synthetic.hard_shots import stage_hard_shot
from cuelift.video.index import probe
from cuelift.video.reader import Video

SETTINGS = Settings(score_bar=False)
TABLE = SNOOKER.table


@dataclass(frozen=True)
class Faults:
    """Added to the simulator's own. `census` shows how the sum compares with real clips."""

    misses_a_ball_s: float = 0.04
    miss_s: float = 0.25  # the scale of their lengths, which have a heavy tail
    false_balls_a_s: float = 1.5
    false_ball_s: float = 0.25
    false_doubt: tuple = (4.0, 50.0)
    colour_cast: float = 3.0  # of unlikeness, for each colour under each camera
    jitter: float = 0.4  # in tenths of a radius


def observations(path):
    with Video(path) as video:
        return [it for it, _ in observe(video.frames(probe(path).groups), SETTINGS)]


def hard_shot(seed, folder):
    """Its observations and its truth. Empty the folder after changing the simulator or the pixel work."""
    folder.mkdir(parents=True, exist_ok=True)
    path, saved, match = folder / f"hard-{seed}.mp4", folder / f"hard-{seed}.pickle", stage_hard_shot(seed)
    truth = match.truth(path) if path.exists() else match.film(path)
    if not saved.exists():
        saved.write_bytes(pickle.dumps(observations(path)))
    return pickle.loads(saved.read_bytes()), truth


def analysed(seen, faults=None, seed=0):
    """The shots, and the tellings that they came from."""
    tellings, weighed = [], Telling.weighed

    def noted(telling):
        tellings.append(telling)
        return weighed(telling)

    assembler = Assembler(SETTINGS)
    with patch.object(Telling, "weighed", noted), spoilt(faults, seed):
        return assembler.take_measurements(seen) + assembler.close(), tellings


@contextmanager
def spoilt(faults, seed):
    make, spoiler = DetectionMaker.make, Spoiler(faults, seed)
    with patch.object(DetectionMaker, "make", lambda *args: spoiler.spoil(make(*args)) if faults else make(*args)):
        yield


class Spoiler:
    def __init__(self, faults, seed):
        self._faults, self._random, self._serials = faults, np.random.default_rng(seed), count(-1, -1)
        self._t, self._blind, self._false, self._casts, self._known = math.inf, [], [], {}, {}

    def spoil(self, frame):
        faults, random, t = self._faults, self._random, frame.t
        step_s, self._t = min(max(t - self._t, 0), 0.2), t
        self._known = {it.serial: self._known.get(it.serial) or self._worse(it) for it in frame.found}
        for it in frame.found:
            if random.random() < faults.misses_a_ball_s * step_s:
                self._blind.append((t + faults.miss_s * random.pareto(2.0), it.mm))
        if frame.found and random.random() < faults.false_balls_a_s * step_s:
            self._false.append((t + random.exponential(faults.false_ball_s), self._false_ball(frame)))
        self._blind = [(end_s, mm) for end_s, mm in self._blind if end_s > t]
        self._false = [(end_s, it) for end_s, it in self._false if end_s > t and it.calibration == frame.calibration]
        reach_mm = 1.5 * TABLE.ball_diameter_mm
        found = [it for it in self._known.values() if all(math.dist(it.mm, mm) > reach_mm for _, mm in self._blind)]
        return replace(frame, found=[*found, *(it for _, it in self._false)], unchanged=False)

    def _worse(self, detection):
        key = detection.calibration, int(detection.unlikeness[0].argmin())
        cast = self._casts.setdefault(key, self._random.normal(0, self._faults.colour_cast, len(detection.costs)))
        shift = np.linalg.solve(np.reshape(detection.noise, (2, 2)), self._random.normal(0, self._faults.jitter, 2))
        unlikeness = np.abs(detection.unlikeness + cast)
        return replace(
            detection, mm=tuple((detection.mm + shift).tolist()), unlikeness=unlikeness, costs=detection.costs + cast
        )

    def _false_ball(self, frame):
        """It looks somewhat like a ball that is in view, and lies beside that ball, in a pocket's mouth or anywhere."""
        random = self._random
        like = frame.found[random.integers(len(frame.found))]
        places = like.mm, TABLE.mouths_mm[random.integers(6)], random.uniform(-1, 1, 2) * TABLE.reach_mm
        mm = places[random.integers(3)] + random.normal(0, TABLE.ball_diameter_mm, 2)
        doubt, unlike = random.uniform(*self._faults.false_doubt), random.uniform(0, 10)
        costs, unlikeness = like.costs + doubt + unlike, like.unlikeness + unlike
        return replace(
            like,
            serial=next(self._serials),
            t=frame.t,
            mm=tuple(mm.tolist()),
            doubt=doubt,
            costs=costs,
            unlikeness=unlikeness,
        )
