"""Where each tracklet's ball would be before and after it was seen, and for how long it would have shown there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.values import Table
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, TABLE_SD_MM
from cuelift.tracking.footage import Coverage
from cuelift.tracking.model import Model
from cuelift.tracking.spread import Spread, Vectors
from cuelift.tracking.tracklets import End, Tracklet

TIMING_SD_S = 0.012  # of a frame's time, in video whose rate was converted
_UNKNOWN_SPEED_MM_S = 1500.0  # of a thing that was seen once
_FRAME_S = 0.04  # between two looks at a ball that is never missed
_BLURRING_MM_S = 2000.0  # at which a ball is found half as readily
_ECLIPSE_RADII, _ECLIPSE_DEPTH = 2.2, 4.0  # a ball that is wholly behind another is found e ** -depth as readily
_OWN_PLACE_DIAMETERS = 0.7
_ON_THE_WAY = np.linspace(0.15, 0.85, 4)


@dataclass(frozen=True)
class Ends:
    """The heads or the tails of tracklets, as arrays."""

    t: Floats
    place_mm: Vectors
    velocity_mm_s: Vectors
    noise: Spread
    velocity_noise: Spread
    camera_error: Spread
    calibration: Ints
    rests: Flags

    @staticmethod
    def of(ends: Sequence[End], model: Model) -> "Ends":
        columns = [(it.t, it.span_s, it.detection.doubt, *it.detection.noise, *it.detection.sd_mm) for it in ends]
        t, span_s, doubt, xx, xy, yx, yy, sd_x, sd_y = np.array(columns).T
        place, velocity = np.array([(it.place_mm, it.velocity_mm_s) for it in ends]).T
        variance = (model.noise * (1 + doubt / CLEAR_DOUBT) / (xx * yy - xy * yx)) ** 2
        noise = Spread(xy**2 + yy**2, -(xx * xy + yx * yy), xx**2 + yx**2).times(variance)
        rate = 1 / np.maximum(span_s, _FRAME_S / 2)
        velocity_noise = noise.times(rate**2 / 2) + Spread.along(velocity * TIMING_SD_S * rate)
        velocity_noise += Spread.round(np.where(span_s > 0, 1.0, _UNKNOWN_SPEED_MM_S))
        camera_error = Spread(sd_x**2 + TABLE_SD_MM**2 / 2, 0 * t, sd_y**2 + TABLE_SD_MM**2 / 2)
        calibration = np.array([it.detection.calibration for it in ends])
        return Ends(t, place, velocity, noise, velocity_noise, camera_error, calibration, np.isinf(span_s))

    def __getitem__(self, index: Any) -> "Ends":
        return Ends(*(column[index] for column in vars(self).values()))

    @property
    def speed_mm_s(self) -> Floats:
        return np.abs(self.velocity_mm_s)

    @property
    def top_speed_mm_s(self) -> Floats:
        """With what noise may hide."""
        return np.asarray(self.speed_mm_s + np.sqrt(self.velocity_noise.xx + self.velocity_noise.yy))

    def noise_with(self, other: "Ends") -> Spread:
        """Of the difference between their places. One camera's own error cancels."""
        cameras = (self.camera_error + other.camera_error).times(1.0 * (self.calibration != other.calibration))
        return self.noise + other.noise + cameras


def unit(vectors: Vectors) -> Vectors:
    return np.asarray((vectors + 1e-9) / np.abs(vectors + 1e-9))


def roll(table: Table, model: Model, place: Vectors, velocity: Vectors, seconds: Floats) -> tuple[Vectors, Vectors]:
    """The place and the velocity of a ball that rolls on and off the cushions. A negative time looks back."""
    speed = np.abs(velocity)
    seconds = np.minimum(seconds, speed / model.slowing_mm_s2)
    left = 1 - model.slowing_mm_s2 * seconds / np.maximum(speed, 1e-9)
    place, velocity = place + velocity * seconds * (1 + left) / 2, velocity * left
    kept = np.where(seconds < 0, 1 / model.restitution, model.restitution)
    axes = []
    for at, pace, reach in zip((place.real, place.imag), (velocity.real, velocity.imag), table.reach_mm, strict=True):
        for _ in range(2):
            beyond = at - np.clip(at, -reach, reach)
            bounced = beyond * pace * seconds > 0
            at, pace = np.where(bounced, at - (1 + kept) * beyond, at), np.where(bounced, -kept * pace, pace)
        axes.append((at, pace))
    (x, along_x), (y, along_y) = axes
    return x + 1j * y, along_x + 1j * along_y


class Forecast:
    """Arrays have a row for each tracklet, and a column for each slot or each edge between slots."""

    def __init__(self, table: Table, model: Model, tracklets: Sequence[Tracklet], coverage: Coverage) -> None:
        self.table, self.model, self.coverage = table, model, coverage
        self.heads = heads = Ends.of([it.head for it in tracklets], model)
        self.tails = tails = Ends.of([it.tail for it in tracklets], model)
        self.moves = np.array([it.moves for it in tracklets])
        t, edges_s = coverage.middles_s, coverage.edges_s
        self.is_later, self.is_earlier = t > tails.t[:, None], t < heads.t[:, None]
        self.places_mm = np.where(self.is_earlier, heads.place_mm[:, None], tails.place_mm[:, None])
        self.velocities_mm_s = np.zeros_like(self.places_mm)
        self._follow(tracklets, np.flatnonzero(self.moves))
        chance = coverage.chance(np.arange(len(t)), self.places_mm) * self._clearance(tracklets)
        chance /= 1 + (np.abs(self.velocities_mm_s) / _BLURRING_MM_S) ** 2
        after_s = np.diff(np.maximum(edges_s, tails.t[:, None] + _FRAME_S))
        before_s = np.diff(np.minimum(edges_s, heads.t[:, None] - _FRAME_S))
        # For how long it would have shown, from its tail to each edge, and from each edge to its head.
        self.missed_after_s = np.pad(np.cumsum(chance * after_s, axis=1), ((0, 0), (1, 0))).astype(np.float32)
        before_s = np.cumsum((chance * before_s)[:, ::-1], axis=1)[:, ::-1]
        self.missed_before_s = np.pad(before_s, ((0, 0), (0, 1))).astype(np.float32)

    def missed_between_s(self, earlier: Ints, later: Ints) -> Floats:
        """If the ball kept to the one's forecast and then, from the best moment, to the other's."""
        missed_s = (self.missed_after_s[earlier] + self.missed_before_s[later]).min(axis=1)
        return np.asarray(np.minimum(missed_s, self.heads.t[later] - self.tails.t[earlier] - _FRAME_S))

    def missed_on_way_s(self, start_mm: Vectors, way_mm: Vectors, start_s: Floats, seconds: Floats) -> Floats:
        """If a ball went straight there in this time. A fast ball is often missed, so half is counted."""
        slots = self.coverage.slot_at(start_s[..., None] + seconds[..., None] * _ON_THE_WAY)
        chance = self.coverage.chance(slots, start_mm[..., None] + way_mm[..., None] * _ON_THE_WAY)
        return np.asarray(chance.mean(axis=-1) * seconds / 2)

    def _follow(self, tracklets: Sequence[Tracklet], moving: Ints) -> None:
        t, heads, tails = self.coverage.middles_s, self.heads[moving, None], self.tails[moving, None]
        is_earlier = self.is_earlier[moving]
        place = np.where(is_earlier, heads.place_mm, tails.place_mm)
        velocity = np.where(is_earlier, heads.velocity_mm_s, tails.velocity_mm_s)
        seconds = t - np.where(is_earlier, heads.t, tails.t)
        self.places_mm[moving], self.velocities_mm_s[moving] = roll(self.table, self.model, place, velocity, seconds)
        for row in moving.tolist():
            seen, fixes = ~(self.is_earlier[row] | self.is_later[row]), tracklets[row].fixes
            times_s, places = np.array([it.t for it in fixes]), np.array([complex(*it.mm) for it in fixes])
            self.places_mm[row, seen] = np.interp(t[seen], times_s, places)
            if len(fixes) > 1:
                self.velocities_mm_s[row, seen] = np.interp(t[seen], times_s[1:], np.diff(places) / np.diff(times_s))

    def _clearance(self, tracklets: Sequence[Tracklet]) -> Floats:
        """Less than 1 while a resting ball overlaps the forecast in the picture, and has not simply taken its place."""
        resting = np.flatnonzero(self.tails.rests & (self.tails.t > self.coverage.edges_s[0]))
        xx, xy, yx, yy = np.reshape([tracklets[it].tail.detection.noise for it in resting.tolist()], (-1, 4)).T
        shown = (~(self.is_earlier | self.is_later))[resting].astype(np.float32)
        eclipsed = []
        for ends in (self.heads, self.tails):
            apart = ends.place_mm[:, None] - self.tails.place_mm[resting]
            in_picture_sd = np.hypot(xx * apart.real + xy * apart.imag, yx * apart.real + yy * apart.imag)
            is_another = np.abs(apart) > _OWN_PLACE_DIAMETERS * self.table.ball_diameter_mm
            overlaps = np.maximum(1 - in_picture_sd / (_ECLIPSE_RADII * RADIUS_SD), 0) * (
                is_another & ~self.moves[:, None]
            )
            eclipsed.append(overlaps.astype(np.float32) @ shown)
        return np.asarray(np.exp(-_ECLIPSE_DEPTH * np.where(self.is_earlier, *eclipsed)))
