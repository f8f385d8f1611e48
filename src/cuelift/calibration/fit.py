"""Refine cameras against a picture's clues by iteratively reweighted least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.model import CameraModel
from cuelift.calibration.residuals import DIMENSIONS, FIRST, SUPPORT, read_clues
from cuelift.calibration.rim import POINTS_PER_EDGE
from cuelift.game.values import Table

# Each round's widening of every clue's tolerance, so that a rough camera is drawn in before it is judged.
FROM_AFAR = (6.0, 4.0, 2.5, 1.5, 1.0, 1.0, 1.0)
FROM_NEARBY = (2.0, 1.0, 1.0)

_FREEDOM = 4.0  # of the Student's t that misses follow
_LONGEST_STEP = 0.25  # in one round: of an angle in radians, the log of the focal length, or the bend
# Levenberg's damping of those. Where the clues leave them nearly free, a full step would undo the rest of the fit.
_DAMPING = np.diag([0] * m.PAN + [200.0] * 4 + [0] * (m.PARAMETERS - m.BEND))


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
        mean[m.BEND], sd[m.BEND], freedom[m.BEND] = -0.01, 0.025, 1.5  # broadcast zooms have a pincushion
        sd[m.CENTRE], freedom[m.CENTRE] = 0.005, 1.5
        sd[m.CUSHION_WIDTH], sd[m.RIM_HEIGHT] = 6.0, 2.0
        sd[m.LOG_BALL_SIZE], freedom[m.LOG_BALL_SIZE] = 0.025, 4.0
        sd[m.LOG_ASPECT], freedom[m.LOG_ASPECT] = 0.002, 1.0
        return Prior(mean, sd, freedom)

    def holding(self, columns: int | slice | list[int], values: Floats | float, sd: Floats | float) -> "Prior":
        """The same but for these columns, as `holding(POSITION, tripod_mm, 5.0)`."""
        changed = Prior(self.mean.copy(), self.sd.copy(), self.freedom.copy())
        changed.mean[columns], changed.sd[columns], changed.freedom[columns] = values, sd, 100.0
        return changed

    def cost(self, values: Floats, slack: float = 1.0) -> Floats:
        squares = ((values - self.mean) / self._widened(slack)) ** 2
        return np.asarray(((self.freedom + 1) / 2 * np.log1p(squares / self.freedom)).sum(axis=-1))

    def weights(self, values: Floats, slack: float) -> Floats:
        return (self.freedom + 1) / (self.freedom * self._widened(slack) ** 2 + (values - self.mean) ** 2)

    def _widened(self, slack: float) -> Floats:
        """A parameter with long tails is let go at first, so that it can find its way out into one."""
        return np.where(self.freedom < 2, slack**2 * self.sd, self.sd)


@dataclass(frozen=True, eq=False)
class Fit:
    model: CameraModel
    score: float  # in nats; it compares cameras on the same clues
    hits: dict[str, int]  # by kind of clue, how many are more likely than not what the camera takes them for

    @property
    def camera(self) -> Camera:
        return self.model.camera


def _read(values: Floats, clues: Clues, slack: float, every: int = 1) -> tuple[Floats, Floats]:
    rows = np.zeros((len(values), clues.kinds["known"].stop, FIRST + POINTS_PER_EDGE))
    objections = np.empty(len(values) // every)
    read_clues(values, clues.arrays, slack, every, rows, objections)
    return rows, objections


def _odds(rows: Floats, slack: float) -> tuple[Floats, Floats]:
    """The log odds that each clue is a hit, and its weight in least squares if it is."""
    squares = np.einsum("...i,...i", rows[..., FIRST:], rows[..., FIRST:]) / slack**2
    power = _FREEDOM + rows[..., DIMENSIONS]
    return rows[..., SUPPORT] - power / 2 * np.log1p(squares / _FREEDOM), power / (_FREEDOM + squares) / slack**2


def _scored(values: Floats, clues: Clues, prior: Prior, slack: float) -> tuple[Floats, Floats]:
    rows, objections = _read(values, clues, slack)
    odds = _odds(rows, slack)[0]
    return np.logaddexp(0, odds).sum(axis=1) - objections - prior.cost(values, slack), odds


def score(values: Floats, clues: Clues, prior: Prior, slack: float = 1.0) -> Floats:
    """The scores of (n, PARAMETERS) cameras as they are."""
    return _scored(values, clues, prior, slack)[0]


def _normal_equations(values: Floats, clues: Clues, prior: Prior, slack: float) -> tuple[Floats, Floats]:
    nudged = values[:, None] + m.NUDGED
    rows = _read(nudged.reshape(-1, m.PARAMETERS), clues, slack, len(m.NUDGED))[0]
    odds, weights = _odds(rows[:: len(m.NUDGED)], slack)
    weights = (weights * (1 + np.tanh(odds / 2)) / 2).repeat(POINTS_PER_EDGE, axis=1)
    residuals = rows[..., FIRST:].reshape(len(values), len(m.NUDGED), -1)
    changes = residuals[:, 1:] - residuals[:, :1]
    # A nudge that changes what a clue is taken for gives no derivative.
    jacobian = changes * (np.abs(changes) < 0.1) / m.NUDGES[:, None]
    weighted, pull = jacobian * weights[:, None], prior.weights(values, slack)
    damping = 1e-14 / m.NUDGES**2  # keeps what nothing settles where it is
    information = weighted @ jacobian.transpose(0, 2, 1) + (pull + damping)[:, None] * np.eye(m.PARAMETERS)
    return information, (weighted @ residuals[:, 0, :, None])[..., 0] + pull * (values - prior.mean)


def refine_all(starts: Floats, clues: Clues, prior: Prior, rounds: Sequence[float] = FROM_AFAR) -> list[Fit]:
    """The best camera near each of (n, PARAMETERS) starts."""
    values = starts.copy()
    for slack in rounds:
        information, gradient = _normal_equations(values, clues, prior, slack)
        steps = np.linalg.solve(information + _DAMPING, gradient[..., None])[..., 0]
        values -= steps / np.maximum(np.abs(steps[:, m.PAN : m.BEND + 1]).max(axis=1) / _LONGEST_STEP, 1)[:, None]
    fits = []
    for own, covariance, total, odds in zip(
        values, np.linalg.inv(information), *_scored(values, clues, prior, 1.0), strict=True
    ):
        hits = {kind: int(np.count_nonzero(odds[place] > 0)) for kind, place in clues.kinds.items()}
        fits.append(Fit(CameraModel(own, clues.evidence.size_px, clues.table, covariance), float(total), hits))
    return fits


def refine(start: CameraModel, clues: Clues, prior: Prior | None = None, rounds: Sequence[float] = FROM_AFAR) -> Fit:
    """The best camera near this one, with its covariance."""
    return refine_all(start.values[None], clues, prior or Prior.usual(clues.table), rounds)[0]
