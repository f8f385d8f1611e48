"""Refine cameras against a picture's clues by robust least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues, Misses, Reading
from cuelift.calibration.model import CameraModel
from cuelift.game.values import Table

# Each round's widening of every clue's tolerance, so that a rough camera is drawn in before it is judged.
FROM_AFAR = (6.0, 4.0, 2.5, 1.5, 1.0, 1.0, 1.0)
FROM_NEARBY = (2.0, 1.0, 1.0)

_FREEDOM = 4.0  # of the Student's t that misses follow
_MAX_ZOOM_STEP, _MAX_TURN_STEP = 0.25, 0.25  # in one round: of the log of the focal length, and in radians


@dataclass(frozen=True, eq=False)
class Prior:
    """What is believed of each parameter beforehand. An infinite `sd` says nothing, and a tiny one holds it still."""

    mean: Floats
    sd: Floats
    freedom: Floats  # of a Student's t: small where most cameras are close to the mean and a few are far from it

    @staticmethod
    def usual(table: Table) -> "Prior":
        """Nearly level, uncropped, with square pixels and a good lens."""
        mean, sd, freedom = m.usual_values(table), np.full(m.PARAMETERS, np.inf), np.full(m.PARAMETERS, 100.0)
        sd[m.LOG_FOCAL] = 1.0
        sd[m.LEAN], freedom[m.LEAN] = np.radians(0.7), 1.5
        mean[m.BEND], sd[m.BEND], freedom[m.BEND] = -0.01, 0.025, 4.0  # broadcast zooms have a pincushion
        sd[m.CENTRE], freedom[m.CENTRE] = 0.005, 1.5
        sd[m.CUSHION_WIDTH], sd[m.RIM_HEIGHT] = 6.0, 2.0
        sd[m.LOG_BALL_SIZE], freedom[m.LOG_BALL_SIZE] = 0.025, 4.0
        sd[m.LOG_ASPECT] = 1e-4
        return Prior(mean, sd, freedom)

    def holding(self, columns: int | slice | list[int], values: Floats | float, sd: Floats | float) -> "Prior":
        """The same but for these columns, as `holding(POSITION, tripod_mm, 5.0)`."""
        changed = Prior(self.mean.copy(), self.sd.copy(), self.freedom.copy())
        changed.mean[columns], changed.sd[columns], changed.freedom[columns] = values, sd, 100.0
        return changed

    def cost(self, values: Floats, slack: float = 1.0) -> Floats:
        squares = ((values - self.mean) / self.sd) ** 2
        squares[..., m.LEAN] /= slack**2
        return np.asarray(((self.freedom + 1) / 2 * np.log1p(squares / self.freedom)).sum(axis=-1))

    def weights(self, values: Floats) -> Floats:
        return (self.freedom + 1) / (self.freedom + ((values - self.mean) / self.sd) ** 2) / self.sd**2


@dataclass(frozen=True, eq=False)
class Fit:
    model: CameraModel
    score: float  # in nats; it compares cameras on the same clues
    hits: dict[str, Floats]  # by kind of clue, the chance that each one is what the camera takes it for

    @property
    def camera(self) -> Camera:
        return self.model.camera


def _odds(misses: Misses, slack: float) -> tuple[Floats, Floats]:
    """The log odds that each clue is a hit, and its weight in least squares if it is."""
    squares = np.einsum("...i,...i", misses.sds, misses.sds) / slack**2
    power = _FREEDOM + misses.sds.shape[-1]
    return misses.worth - power / 2 * np.log1p(squares / _FREEDOM), power / (_FREEDOM + squares) / slack**2


def _chance(log_odds: Floats) -> Floats:
    return np.asarray((1 + np.tanh(log_odds / 2)) / 2)


def _scores(reading: Reading, misses: dict[str, Misses], prior: Prior, slack: float) -> Floats:
    support = sum(np.logaddexp(0, _odds(kind, slack)[0]).sum(axis=1) for kind in misses.values())
    return np.asarray(support - reading.objections(slack) - prior.cost(reading.models.values, slack))


def score(values: Floats, clues: Clues, prior: Prior, slack: float = 1.0) -> Floats:
    """The scores of (n, PARAMETERS) cameras as they are."""
    reading = Reading(clues, values)
    return _scores(reading, reading.misses(), prior, slack)


def _normal_equations(values: Floats, clues: Clues, prior: Prior, slack: float) -> tuple[Floats, Floats]:
    count, variants = len(values), m.PARAMETERS + 1
    nudged = values[:, None] + np.vstack([np.zeros(m.PARAMETERS), np.diag(m.NUDGES)])
    sds: list[Floats] = [np.zeros((count, variants, 0))]
    weights: list[Floats] = [np.zeros((count, 0))]
    for kind in Reading(clues, nudged.reshape(-1, m.PARAMETERS)).misses().values():
        worth = np.broadcast_to(kind.worth, kind.sds.shape[:2])
        odds, weight = _odds(Misses(kind.sds[::variants], worth[::variants]), slack)
        sds.append(kind.sds.reshape(count, variants, -1))
        weights.append((weight * _chance(odds)).repeat(kind.sds.shape[2], axis=1))
    residuals = np.concatenate(sds, axis=2)
    changes = residuals[:, 1:] - residuals[:, :1]
    # A nudge that changes what a clue is taken for gives no slope.
    slopes = np.where(np.abs(changes) < 0.1, changes, 0) / m.NUDGES[:, None]
    weighted = slopes * np.concatenate(weights, axis=1)[:, None]
    pull = prior.weights(values)
    steadying = 1e-14 / m.NUDGES**2  # keeps what nothing settles where it is
    information = weighted @ slopes.transpose(0, 2, 1) + (pull + steadying)[:, None] * np.eye(m.PARAMETERS)
    return information, (weighted @ residuals[:, 0, :, None])[..., 0] + pull * (values - prior.mean)


def refine_all(starts: Floats, clues: Clues, prior: Prior, rounds: Sequence[float] = FROM_AFAR) -> list[Fit]:
    """The best camera near each of (n, PARAMETERS) starts."""
    values = starts.copy()
    for slack in rounds:
        information, gradient = _normal_equations(values, clues, prior, slack)
        steps = np.linalg.solve(information, gradient[..., None])[..., 0]
        turn = np.abs(steps[:, m.PAN : m.LEAN + 1]).max(axis=1)
        excess = np.maximum(np.abs(steps[:, m.LOG_FOCAL]) / _MAX_ZOOM_STEP, turn / _MAX_TURN_STEP)
        values -= steps / np.maximum(excess, 1)[:, None]
    reading = Reading(clues, values)
    misses = reading.misses()
    hits = {name: _chance(_odds(kind, 1.0)[0]) for name, kind in misses.items()}
    size_px = clues.evidence.size_px
    return [
        Fit(CameraModel(values[i], size_px, clues.table, covariance), float(total), {k: v[i] for k, v in hits.items()})
        for i, (covariance, total) in enumerate(
            zip(np.linalg.inv(information), _scores(reading, misses, prior, 1.0), strict=True)
        )
    ]


def refine(start: CameraModel, clues: Clues, prior: Prior | None = None, rounds: Sequence[float] = FROM_AFAR) -> Fit:
    """The best camera near this one, with its covariance."""
    return refine_all(start.values[None], clues, prior or Prior.usual(clues.table), rounds)[0]
