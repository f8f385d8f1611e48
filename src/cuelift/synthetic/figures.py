"""Players and referees, built from tapered limbs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.synthetic.canvas import FLOOR_MM
from cuelift.synthetic.venue import Bgr

SKIN: Bgr = (150, 182, 236)
GLOVE: Bgr = (240, 244, 242)
SUIT: Bgr = (30, 28, 28)
_HAIR: Bgr = (48, 66, 88)
_ASH: Bgr = (132, 204, 232)
_BRASS: Bgr = (150, 205, 215)

_CUE_MM = 1450.0
_LONGEST_REACH_MM = 1350.0  # from the cushion to the cue ball; beyond it a player takes the rest
_WINGS_MM = 3100.0  # people wait this far to the side, out of the picture

_Joint = tuple[complex, float, float]  # place, height and radius
_Limb = tuple[_Joint, _Joint, Bgr]


@dataclass(frozen=True, eq=False)
class Figure:
    joints: Floats  # (limbs, 2, 4): x, y, z and radius at both ends
    colours: tuple[Bgr, ...]

    def toward(self, other: "Figure", share: float) -> "Figure":
        """Part of the way to another pose of the same figure, starting and stopping gently."""
        return self.moved(other, ease(share))

    def moved(self, other: "Figure", times: float) -> "Figure":
        """Moved by a multiple of the step to another pose."""
        return Figure(self.joints + (other.joints - self.joints) * times, self.colours)

    def in_the_wings(self) -> "Figure":
        x_mm = self.joints[0, 0, 0]
        return replace(self, joints=self.joints + np.array([math.copysign(_WINGS_MM, x_mm) - x_mm, 0, 0, 0]))


def ease(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


def _figure(limbs: list[_Limb]) -> Figure:
    joints = [[(at.real, at.imag, z_mm, radius_mm) for at, z_mm, radius_mm in limb[:2]] for limb in limbs]
    return Figure(np.array(joints), tuple(limb[2] for limb in limbs))


def _to_cushion_mm(start: complex, way: complex, table: Table) -> float:
    axes = ((start.real, way.real, table.half_width_mm), (start.imag, way.imag, table.half_length_mm))
    return max(min((math.copysign(half, step) - at) / step for at, step, half in axes if abs(step) > 1e-9), 1.0)


def _body(feet: complex, hips: complex, neck: complex, neck_mm: float, facing: complex) -> list[_Limb]:
    head, head_mm = neck + facing * (150 - neck_mm / 6), neck_mm + 50 + neck_mm / 5
    legs: list[_Limb] = [
        ((feet + facing * side, FLOOR_MM + 50, 58), (hips + facing * side * 0.7, -10, 92), SUIT)
        for side in (130j, -130j)
    ]
    return [
        *legs,
        ((hips, 130, 155), (neck - facing * 90, neck_mm - 30, 165), SUIT),
        ((head + facing * 25, head_mm - 45, 58), (head + facing * 12, head_mm, 76), SKIN),
        ((head - facing * 18, head_mm + 25, 80), (head, head_mm + 42, 74), _HAIR),
    ]


def _arm(shoulder: _Joint, elbow: _Joint, palm: _Joint, way: complex, sleeve: Bgr, skin: Bgr) -> list[_Limb]:
    at, z_mm, _ = palm
    wrist: _Joint = (at - way * 70, z_mm + 8, 27)
    fingers: list[_Limb] = [
        (
            (at + way * complex(20, 15 * spread), z_mm + 6, 11),
            (at + way * complex(length, 27 * spread), z_mm - 16, 8),
            skin,
        )
        for spread, length in ((-2.0, 55), (-0.9, 98), (0.0, 108), (0.9, 102), (1.8, 84))
    ]
    return [
        (shoulder, elbow, sleeve),
        (elbow, (wrist[0] - way * 25, wrist[1] + 4, 35), sleeve),
        (wrist, palm, skin),
        *fingers,
    ]


def _cue(tip: _Joint, butt: _Joint) -> list[_Limb]:
    def joint(share: float) -> _Joint:
        return (tip[0] + (butt[0] - tip[0]) * share, tip[1] + (butt[1] - tip[1]) * share, 5 + 9 * share)

    parts = ((0, 0.12, _ASH), (0.12, 0.35, _ASH), (0.35, 0.7, _ASH), (0.7, 1, SUIT))
    return [(joint(start), joint(stop), colour) for start, stop, colour in parts]


@dataclass(frozen=True)
class Stance:
    """A player who addresses the cue ball at `ball` along the unit vector `aim`."""

    ball: complex
    aim: complex
    sleeve: Bgr
    with_rest: bool = False
    table: Table = SNOOKER.table

    @property
    def _cushion_mm(self) -> float:
        return _to_cushion_mm(self.ball, -self.aim, self.table)

    @property
    def _uses_rest(self) -> bool:
        return self.with_rest or self._cushion_mm > _LONGEST_REACH_MM

    def _behind(self, back_mm: float, left_mm: float = 0.0) -> complex:
        return self.ball + self.aim * complex(-back_mm, left_mm)

    def _feet(self, least_mm: float) -> complex:
        """The first place on the line of aim that is clear of the table."""
        back_mm = max(self._cushion_mm, least_mm)
        while (
            abs((at := self._behind(back_mm)).real) < self.table.half_width_mm + 330
            and abs(at.imag) < self.table.half_length_mm + 330
        ):
            back_mm += 40
        return at

    def down(self, gap_mm: float) -> Figure:
        """On the shot, with the tip this far short of the ball."""
        at, aim = self._behind, self.aim
        slope = min(max(0.085, 26 / self._cushion_mm), 0.35)
        tip_mm = self.table.ball_radius_mm + gap_mm
        extra_mm = max(self._cushion_mm - 900, 750) if self._uses_rest else 0.0

        def on_cue(back_mm: float, radius_mm: float = 0.0, above_mm: float = 0.0) -> _Joint:
            return (at(back_mm), self.table.ball_radius_mm + slope * back_mm + above_mm, radius_mm)

        palm_mm = 26 + (self.table.cushion_height_mm if self._cushion_mm < 330 + extra_mm else 0)
        hips = self._feet(1350 + extra_mm)
        palm, elbow = (at(310 + extra_mm, 34), palm_mm, 37), (at(640 + extra_mm, 150), palm_mm + 50, 48)
        grip = on_cue(tip_mm + 1250 + extra_mm / 3, 40)
        raised = (at(1230 + extra_mm, -20), 480.0, 50.0)
        limbs = [
            *_body(hips, at(1350 + extra_mm, 90), at(900 + extra_mm, 40), 250, aim),
            *_arm((at(900 + extra_mm, 170), 230, 60), elbow, palm, aim, self.sleeve, SKIN),
            ((at(980 + extra_mm, -110), 340, 60), raised, self.sleeve),
            (raised, grip, self.sleeve),
            *_cue(on_cue(tip_mm), on_cue(tip_mm + _CUE_MM + extra_mm / 3)),
        ]
        if self._uses_rest:
            limbs += self._rest(at(210), 30, palm)
        return _figure(limbs)

    def upright(self) -> Figure:
        aim, feet = self.aim, self._feet(900)
        palm = (feet + aim * (170 + 120j), 260.0, 37.0)
        elbow = (feet - aim * 230j, 300.0, 48.0)
        limbs = [
            *_body(feet, feet, feet + aim * 90, 560, aim),
            *_arm((feet + aim * 200j, 560, 60), (feet + aim * 240j, 290, 48), palm, aim, self.sleeve, SKIN),
            ((feet - aim * 200j, 560, 60), elbow, self.sleeve),
            (elbow, (feet + aim * (120 - 150j), 150, 40), self.sleeve),
            *_cue((feet + aim * (300 + 150j), 950, 0), (feet - aim * 200j, -400, 0)),
        ]
        if self._uses_rest:
            limbs += self._rest(feet + aim * (350 + 250j), 900, palm)
        return _figure(limbs)

    def _rest(self, head: complex, z_mm: float, grip: _Joint) -> list[_Limb]:
        cross: list[_Limb] = [
            ((head + self.aim * side, z_mm - 26, 5), (head - self.aim * side, z_mm + 30, 5), _BRASS)
            for side in (32j, -32j)
        ]
        return [((head, z_mm, 6), (grip[0], grip[1], 11), _ASH), *cross]


def beside(place: complex, table: Table = SNOOKER.table) -> complex:
    """Where someone stands to reach a place on the table: at a side, so as not to block the main camera."""
    return complex(math.copysign(table.half_width_mm + 340, place.real), place.imag + 120)


def referee(feet: complex) -> Figure:
    """Standing to watch, with a white shirt front and white gloves."""
    way = -feet / abs(feet)
    limbs = _body(feet, feet, feet + way * 90, 600, way)
    limbs.append(((feet + way * 170, 640, 45), (feet + way * 175, 440, 18), GLOVE))
    for side in (way * 1j, way * -1j):
        wrist = feet + way * 130 + side * 170
        limbs += [((feet + side * 200, 600, 62), (wrist, 190, 40), SUIT), ((wrist, 150, 30), (wrist, 90, 34), GLOVE)]
    return _figure(limbs)


def reaching(feet: complex, hand: complex, hand_mm: float, skin: Bgr = GLOVE, sleeve: Bgr = SUIT) -> Figure:
    """Someone whose fingers close from above on a ball centred at `hand`, `hand_mm` above the cloth."""
    way = (hand - feet) / abs(hand - feet)
    lean_mm = min(max(abs(hand - feet) - 560, 60), 620)
    neck, neck_mm = feet + way * lean_mm, 580 - lean_mm * 0.25
    shoulder, palm = (neck + way * 170j, neck_mm, 62.0), (hand - way * 62, hand_mm + 42, 36.0)
    elbow = ((shoulder[0] + palm[0]) / 2 + way * (-60 + 60j), (neck_mm + palm[1]) / 2, 50.0)
    idle = (neck - way * (40 + 220j), neck_mm - 420, 40.0)
    return _figure(
        [
            *_body(feet, feet, neck, neck_mm, way),
            *_arm(shoulder, elbow, palm, way, sleeve, skin),
            ((neck - way * 190j, neck_mm, 62), idle, sleeve),
            ((idle[0], idle[1] - 50, 32), (idle[0] + way * 40, idle[1] - 110, 30), skin),
        ]
    )
