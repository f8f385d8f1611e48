"""How well cameras explain what a picture shows. Each kind of clue gives misses, and what a hit is worth.

Worth is in nats: the log of how much likelier an exact hit is under the right camera than by chance. A clue that misses
by more than it is worth is taken for something else, such as a ball off its spot, and counts for nothing.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.calibration import model as m
from cuelift.calibration.evidence import POINTS_PER_EDGE, Evidence
from cuelift.calibration.model import Models
from cuelift.calibration.spheres import Spheres
from cuelift.game.colours import COLOURS
from cuelift.game.values import Table

SIDE_NORMALS = np.array([[0.0, 1], [1, 0], [0, -1], [-1, 0]])  # outward: baulk, right, black, left

_EDGE_POINT_SD_STEPS, _EDGE_SHIFT_SD_STEPS = 0.4, 0.8  # of each point alone, and of all of an edge together
_EDGE_WORTH = (10.0, 22.0)  # from the shortest edge to one of half the picture's diagonal
_GAP_MM, _GAP_SD_MM = 95.0, 30.0  # the break in the rim at a middle pocket
_GAP_CENTRE_SD_MM, _GAP_END_SD_STEPS = 8.0, 2.0
_GAP_WORTH = 5.0
_NO_GAP_COST = 4.0  # of a rim that runs on where a middle pocket should break it
_PLAIN_GAP_STEPS = 12  # a shorter break may go unnoticed
_STRAY_CLOTH_STEPS, _STRAY_CLOTH_COST = 12.0, 1.5  # for each point of the cloth's border beyond the rim
_HIDDEN_COST = 0.5  # for each point beyond the cloth that is within the rim
# Nats for a ball of each colour at the baulk end, and against it at the black end. A cluster is not many witnesses.
_HABITS = {"red": -0.5, "yellow": 0.6, "green": 0.6, "brown": 0.4, "pink": -0.5, "black": -0.8}
_MOST_HABIT = 2.5
_CORNER_END_SD_STEPS = 4.0
_CORNER_MM, _CORNER_SD_MM, _CORNER_WORTH = 0.0, 25.0, 2.5  # where the rim ends, short of the next cushion's nose
_RADIUS_SD, _RADIUS_WORTH = 0.02, 2.5
_CENTRE_SD_RADII, _CENTRE_SD_STEPS = 0.04, 0.4
_SPOT_SD_MM = 3.5  # of marking a spot and placing a ball on it
_SPOT_WORTH, _MISNAMED_COST = 8.0, 4.5
_KNOWN_WORTH = 9.0


class Misses(NamedTuple):
    """By camera and clue."""

    sds: Floats  # (cameras, clues, dimensions), in standard deviations
    worth: Floats  # broadcasts to (cameras, clues)


@dataclass(frozen=True, eq=False)
class KnownBalls:
    """Balls whose places on the table are known, as from another view."""

    px: Floats  # (n, 2)
    mm: Floats  # (n, 2)
    sd_mm: float = 5.0


@dataclass(frozen=True, eq=False)
class Clues:
    table: Table
    evidence: Evidence
    spheres: Spheres | None = None
    known: KnownBalls | None = None
    use_spots: bool = field(default=True, kw_only=True)

    @cached_property
    def edge_px(self) -> Floats:
        return np.array([edge.points_px for edge in self.evidence.edges]).reshape(-1, 2)

    @cached_property
    def edge_worth(self) -> Floats:
        shares = np.array([edge.seen_px for edge in self.evidence.edges]) / np.hypot(*self.evidence.size_px)
        return np.asarray(np.interp(np.sqrt(2 * shares), (0.2, 1), _EDGE_WORTH))

    @cached_property
    def stretches(self) -> tuple[Floats, Ints, int]:
        """The ends of all gaps and then of all runs, the edge that each is in, and the number of gaps."""
        edges = self.evidence.edges
        parts = [edge.gaps_px for edge in edges] + [edge.runs_px for edge in edges]
        owners = np.repeat(np.tile(np.arange(len(edges)), 2), [len(part) for part in parts])
        return np.concatenate(parts).reshape(-1, 2), owners, sum(map(len, parts[: len(edges)]))

    @cached_property
    def habits(self) -> Floats:
        assert self.spheres is not None
        return np.asarray(
            [_HABITS.get(COLOURS[colour], 0.0) for colour in self.spheres.colour] * self.spheres.confidence
        )

    @cached_property
    def ends(self) -> tuple[Floats, Ints]:
        """For each end of an edge that is inside the picture, that end and a step beyond it; and the edge."""
        evidence, found, owners = self.evidence, [], []
        for index, edge in enumerate(evidence.edges):
            step_px = edge.line[1::-1] * [-1, 1] * evidence.step_px
            for px, onward_px in ((edge.runs_px[0, 0], -step_px), (edge.runs_px[-1, 1], step_px)):
                if np.minimum(px, evidence.size_px - px).min() > 8 * evidence.step_px:
                    found += [px, px + onward_px]
                    owners.append(index)
        return np.array(found).reshape(-1, 2), np.array(owners, np.intp)

    @cached_property
    def spot_worth(self) -> Floats:
        """(spots, spheres)"""
        assert self.spheres is not None
        own = np.array([COLOURS.index(colour) for colour in self.table.spots_mm])
        doubt = np.log(np.maximum(self.spheres.confidence, 1e-3))
        return np.asarray(_SPOT_WORTH - _MISNAMED_COST * (own[:, None] != self.spheres.colour) + doubt)


def _best(sds: Floats, worth: Floats) -> Misses:
    """Of (cameras, clues, rivals, dimensions) misses, those of the rival that fits each clue best."""
    worth = np.broadcast_to(worth, sds.shape[:3])
    best = (worth - 3 * np.log1p(np.einsum("...i,...i", sds, sds) / 4)).argmax(axis=2)
    at = np.arange(len(sds))[:, None], np.arange(sds.shape[1]), best
    return Misses(sds[at], worth[at])


class Reading:
    """The clues as each of many cameras reads them."""

    def __init__(self, clues: Clues, values: Floats) -> None:
        self.clues, self.table = clues, clues.table
        self.models = Models(values, clues.evidence.size_px)
        self.step_px = clues.evidence.step_px
        self._from_rim = self.models.from_plane(values[:, m.RIM_HEIGHT])
        half_mm = np.tile([self.table.half_length_mm, self.table.half_width_mm], 2) + values[:, m.CUSHION_WIDTH, None]
        lines = SIDE_NORMALS @ self._from_rim[:, :2] - half_mm[..., None] * self._from_rim[:, 2:]
        self._rim_lines = lines / np.hypot(lines[..., :1], lines[..., 1:2])

    def _beyond_rim_steps(self, px: Floats) -> Floats:
        """(cameras, sides, points)"""
        return np.asarray(self._rim_lines @ self.models.straightened(px) / self.step_px)

    @cached_property
    def _edge_sides(self) -> tuple[Ints, Floats]:
        """The side that is nearest to each edge, and how far the edge's points are beyond it."""
        beyond = self._beyond_rim_steps(self.clues.edge_px).reshape(len(self._rim_lines), 4, -1, POINTS_PER_EDGE)
        sides = np.einsum("...i,...i", beyond, beyond).argmin(axis=1)
        return sides, beyond[np.arange(len(sides))[:, None], sides, np.arange(sides.shape[1])]

    @property
    def sides(self) -> Ints:
        return self._edge_sides[0]

    def edges(self) -> Misses:
        steps = self._edge_sides[1]
        # Whitening for an error that all of an edge's points share.
        kept = _EDGE_POINT_SD_STEPS / np.hypot(_EDGE_POINT_SD_STEPS, np.sqrt(POINTS_PER_EDGE) * _EDGE_SHIFT_SD_STEPS)
        sds = (steps - (1 - kept) * steps.mean(axis=2, keepdims=True)) / _EDGE_POINT_SD_STEPS
        return Misses(sds, self.clues.edge_worth)

    @cached_property
    def _stretches(self) -> tuple[Floats, Floats, Floats, Floats]:
        """For gaps and runs: y of the middle, length and millimetres in a step, and whether on each long rim."""
        px, owners, _ = self.clues.stretches
        seen = self._from_rim[:, 1:] @ self.models.straightened(px)
        y_mm = seen[:, 0] / np.maximum(seen[:, 1], 1e-9)
        length_mm = np.abs(y_mm[:, 1::2] - y_mm[:, ::2])
        steps = np.hypot(*(px[1::2] - px[::2]).T) / self.step_px
        sides, beyond = self._edge_sides
        sides = np.where(np.abs(beyond).mean(axis=2) < _STRAY_CLOTH_STEPS, sides, -1)[:, owners]
        on_long_side = sides[:, None] == np.array([[1], [3]])
        return (y_mm[:, 1::2] + y_mm[:, ::2]) / 2, length_mm, length_mm / steps, on_long_side

    def middle_pockets(self) -> Misses | None:
        gaps = self.clues.stretches[2]
        if not gaps:
            return None
        middle_mm, length_mm, step_mm, on_long_side = (part[..., :gaps] for part in self._stretches)
        blur_mm = _GAP_END_SD_STEPS * step_mm
        sds = [middle_mm / np.hypot(_GAP_CENTRE_SD_MM, blur_mm), (length_mm - _GAP_MM) / np.hypot(_GAP_SD_MM, blur_mm)]
        worth = _GAP_WORTH - np.log(np.hypot(1, blur_mm / _GAP_CENTRE_SD_MM))
        return _best(np.stack(sds, axis=-1)[:, None].repeat(2, axis=1), np.where(on_long_side, worth[:, None], -50))

    def corner_pockets(self) -> Misses:
        px, owners = self.clues.ends
        seen = self._from_rim @ self.models.straightened(px)
        mm = seen[:, :2] / np.maximum(seen[:, 2:], 1e-9)
        sides, beyond = self._edge_sides
        on_long_side = sides[:, owners] % 2 == 1
        at_mm, next_mm = (np.where(on_long_side, mm[:, 1, k::2], mm[:, 0, k::2]) for k in (0, 1))
        half_mm = np.where(on_long_side, self.table.half_length_mm, self.table.half_width_mm)
        sd_mm = np.hypot(_CORNER_SD_MM, _CORNER_END_SD_STEPS * (next_mm - at_mm))
        sds = (at_mm * np.sign(next_mm - at_mm) - half_mm + _CORNER_MM) / sd_mm
        on_rim = (np.abs(beyond).mean(axis=2) < _STRAY_CLOTH_STEPS)[:, owners]
        return Misses(sds[..., None], np.where(on_rim, _CORNER_WORTH - np.log(sd_mm / _CORNER_SD_MM), -50))

    def objections(self, slack: float) -> Floats:
        """In nats: cloth beyond the rim, and rims that run on through a middle pocket."""
        beyond = self._beyond_rim_steps(self.clues.evidence.cloth_px).max(axis=1) / _STRAY_CLOTH_STEPS
        cost = _STRAY_CLOTH_COST * (beyond - 1).clip(0, 1).sum(axis=1)
        cost += _HIDDEN_COST * (self._beyond_rim_steps(self.clues.evidence.around_px).max(axis=1) < 0).sum(axis=1)
        if self.clues.spheres is not None and self.clues.use_spots:
            towards_baulk = (self.spheres_mm[0][:, 1] / self.table.half_length_mm * 2).clip(-1, 1)
            cost -= _MOST_HABIT * np.tanh(towards_baulk @ self.clues.habits / _MOST_HABIT) - _MOST_HABIT
        if self.clues.evidence.edges:
            middle_mm, length_mm, step_mm, on_long_side = (x[..., self.clues.stretches[2] :] for x in self._stretches)
            through = (length_mm - 2 * np.abs(middle_mm) > slack * _GAP_MM / 2) & (_PLAIN_GAP_STEPS * step_mm < _GAP_MM)
            cost += _NO_GAP_COST * (through[:, None] & on_long_side).any(axis=2).sum(axis=1)
        return np.asarray(cost)

    @cached_property
    def _sphere_px(self) -> Floats:
        assert self.clues.spheres is not None
        return self.models.straightened(self.clues.spheres.px)

    @cached_property
    def spheres_mm(self) -> tuple[Floats, Floats]:
        """(cameras, 2, spheres) places, and (cameras, spheres) depths."""
        seen = self.models.from_plane(self.table.ball_radius_mm) @ self._sphere_px
        depth_mm = 1 / np.maximum(seen[:, 2], 1e-9)
        return seen[:, :2] * depth_mm[:, None], depth_mm

    def radii(self) -> Misses:
        spheres, models = self.clues.spheres, self.models
        assert spheres is not None
        mm, depth_mm = self.spheres_mm
        # Away from the lens's axis a ball is drawn out into an ellipse, and a barrel lens shrinks it.
        off_axis_px2 = np.square(spheres.px.T - models.centre_px[..., None]).sum(axis=1)
        stretch = (1 + off_axis_px2 / models.focal_px[:, None] ** 2) ** 0.25
        stretch *= np.exp(-2 * models.bend_per_px2[:, None] * off_axis_px2)
        size = np.exp(models.values[:, m.LOG_BALL_SIZE] + models.values[:, m.LOG_ASPECT] / 2)
        expected_px = (size * models.focal_px * self.table.ball_radius_mm)[:, None] * stretch / depth_mm
        sds = np.log(spheres.radius_px / expected_px) / np.hypot(_RADIUS_SD, spheres.radius_sd_px / spheres.radius_px)
        on_table = (np.abs(mm) < np.add(self.table.reach_mm, 2 * self.table.ball_diameter_mm)[:, None]).all(axis=1)
        return Misses(sds[..., None], np.where(on_table, _RADIUS_WORTH * spheres.confidence, -50))

    def _pictured(self, mm: Floats, sd_mm: float) -> tuple[Floats, Floats]:
        """(cameras, places, 2) centres in the picture of balls at these places, and their standard deviations."""
        models, radius_mm = self.models, self.table.ball_radius_mm
        seen = np.column_stack([mm, np.full(len(mm), radius_mm), np.ones(len(mm))]) @ models.matrices.transpose(0, 2, 1)
        depth_mm = np.maximum(seen[..., 2:], radius_mm)
        px_per_mm = models.focal_px[:, None, None] / depth_mm
        foreshortening = np.minimum(models.values[:, None, 2:3] / depth_mm, 1) * [0, 1] + [1, 0]
        sd_px = px_per_mm * np.hypot(sd_mm * foreshortening, _CENTRE_SD_RADII * radius_mm)
        return seen[..., :2] / depth_mm, np.hypot(sd_px, _CENTRE_SD_STEPS * self.step_px)

    def spots(self) -> Misses:
        px, sd_px = self._pictured(np.array(list(self.table.spots_mm.values())), _SPOT_SD_MM)
        seen_px = self._sphere_px[:, None, :2].transpose(0, 1, 3, 2)
        return _best((seen_px - px[:, :, None]) / sd_px[:, :, None], self.clues.spot_worth)

    def known_balls(self, known: KnownBalls) -> Misses:
        px, sd_px = self._pictured(known.mm, known.sd_mm)
        return Misses(
            (self.models.straightened(known.px)[:, :2].transpose(0, 2, 1) - px) / sd_px, np.array(_KNOWN_WORTH)
        )

    def misses(self) -> dict[str, Misses]:
        clues, found = self.clues, {}
        if clues.evidence.edges:
            found["edges"] = self.edges()
            if pockets := self.middle_pockets():
                found["pockets"] = pockets
            if len(clues.ends[1]):
                found["corners"] = self.corner_pockets()
        if clues.spheres is not None and len(clues.spheres.px):
            found["radii"] = self.radii()
            if clues.use_spots:
                found["spots"] = self.spots()
        if clues.known is not None and len(clues.known.px):
            found["known"] = self.known_balls(clues.known)
        return found
