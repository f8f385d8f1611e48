"""Maximum-likelihood fits of the tracker's model of the finder, and of the map from lead to confidence."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, logit, logsumexp

from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.match import confidence
from cuelift.tracking.detections import RADIUS_SD
from cuelift.tracking.footage import Coverage
from cuelift.tracking.forecast import Forecast
from cuelift.tracking.looks import colour_costs
from cuelift.tracking.model import MODEL

LOOK = ("plain_look", "doubt_per_nat", "unlikeness_per_nat", "lead_per_nat")


def true_ball(tracklet, truth):
    """The number of the ball that most of its fixes lie on, or None for clutter."""
    votes = Counter()
    for fix in tracklet.fixes:
        apart = truth.balls_mm[min(round(fix.detection.t * truth.fps), len(truth.balls_mm) - 1)] - fix.mm
        in_picture = np.linalg.norm(apart @ np.reshape(fix.detection.noise, (2, 2)).T, axis=1)
        apart_sd = np.nan_to_num(
            np.minimum(in_picture / RADIUS_SD, np.linalg.norm(apart / fix.detection.sd_mm, axis=1) / 3), nan=9
        )
        votes[int(apart_sd.argmin()) if apart_sd.min() < 1 else None] += 1
    return votes.most_common(1)[0][0]


def finder(tellings):
    """`tellings` are pairs of a telling and its truth."""
    looks, missed_s, jumps = [], [], []
    for telling, truth in tellings:
        tracklets = [it for it in telling.footage.tracklets if it.slot is None]
        balls = [true_ball(it, truth) for it in tracklets]
        looks += [
            (it, -1 if ball is None else COLOURS.index(truth.colours[ball]))
            for it, ball in zip(tracklets, balls, strict=True)
        ]
        own = defaultdict(list)
        for index in sorted(range(len(balls)), key=lambda it: tracklets[it].head.t):
            own[balls[index]].append(index)
        pairs = [pair for ball, its in own.items() if ball is not None for pair in pairwise(its)]
        if pairs := [(a, b) for a, b in pairs if tracklets[a].tail.t < tracklets[b].head.t]:
            forecast = Forecast(SNOOKER.table, MODEL, tracklets, Coverage(SNOOKER.table, telling.footage))
            earlier, later = np.array(pairs).T
            missed_s += forecast.missed_between_s(earlier, later).tolist()
            tails, heads = forecast.tails[earlier], forecast.heads[later]
            stays = tails.rests & heads.rests & (tails.calibration == heads.calibration)
            jumps += tails.noise_with(heads).squared_sd(heads.place_mm - tails.place_mm)[stays].tolist()
    power, _, scale_s = stats.lomax.fit([it for it in missed_s if it > 0.005], floc=0)
    # Under Student's t in two dimensions, half the squared distance follows an F distribution.
    variance = stats.f.fit(np.maximum(jumps, 1e-2) / 2, f0=2, f1=4, floc=0)[-1]
    return {**_look(looks), "noise": MODEL.noise * np.sqrt(variance), "miss_s": scale_s, "miss_power": power}


def _look(looks):
    """A multinomial logistic regression over the colours and clutter."""
    tracklets, slots = zip(*looks, strict=True)

    def loss(logs):
        costs = colour_costs(replace(MODEL, **dict(zip(LOOK, np.exp(logs), strict=True))), tracklets)
        scores = np.column_stack([-costs, np.zeros(len(costs))])
        return np.mean(logsumexp(scores, axis=1) - scores[np.arange(len(costs)), slots])

    found = minimize(loss, np.log([getattr(MODEL, it) for it in LOOK]), method="L-BFGS-B", bounds=[(0, 4.5)] * 4)
    return dict(zip(LOOK, np.exp(found.x), strict=True))


def platt(confidences, are_right):
    """The slope and the offset, with Platt's softened targets."""
    leads = (logit(np.clip(confidences, 1e-3, 1 - 1e-3)) - confidence.OFFSET) / confidence.SLOPE
    right = np.count_nonzero(are_right)
    targets = np.where(are_right, (right + 1) / (right + 2), 1 / (len(leads) - right + 2))

    def loss(values):
        chances = expit(values[0] * leads + values[1])
        return -np.mean(targets * np.log(chances) + (1 - targets) * np.log1p(-chances))

    return dict(zip(("SLOPE", "OFFSET"), minimize(loss, (1.0, 0.0), bounds=[(0.1, 3), (-3, 3)]).x, strict=True))
