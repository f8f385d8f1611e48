"""What one contact does to a ball's speed and spin.

Spins are given as speeds at the ball's surface. The cushion follows Mathavan, Jackson and Parkin (2010): the impulse of
a nose above the ball's centre is summed in small parts, with friction at the nose and on the cloth beneath.
"""

import math
from dataclasses import dataclass

SPIN_GAIN = 2.5  # surface speed gained for each unit of impulse at the surface, from a solid sphere's inertia

_BALL_RESTITUTION, _BALL_FRICTION = 0.89, 0.05
_NOSE_SINE = 0.4  # the nose touches the ball two fifths of a radius above its centre
_NOSE_COSINE = math.sqrt(1 - _NOSE_SINE**2)
_NOSE_FRICTION, _CLOTH_FRICTION = 0.14, 0.2
_NOSE_RESTITUTION = 0.868  # so that a ball rolling square on keeps the measured 0.818 of its speed
_PARTS = 60  # of the impulse that stops the ball

_SMOOTH_BALL_RESTITUTION, _SMOOTH_CUSHION_RESTITUTION = 0.95, 0.8
_SMOOTH_CUSHION_GRIP = 0.92  # share of the speed along the cushion that survives


@dataclass(slots=True, eq=False)
class Moving:
    velocity: complex = 0j
    roll: complex = 0j  # the velocity at which its present spin would roll it
    side: float = 0.0  # anticlockwise from above


def _against(slip: complex, friction: float) -> complex:
    return -friction * slip / abs(slip) if slip else 0j


def rebound(ball: Moving, normal: complex) -> None:
    """Off a cushion whose unit normal points into the bed."""
    velocity, roll, side = ball.velocity / normal, ball.roll / normal, ball.side
    part, stored, compressed = abs(velocity.real) / _PARTS, 0.0, 0.0
    while part and (velocity.real <= 0 or stored > (1 - _NOSE_RESTITUTION**2) * compressed):
        # At the nose, the real axis runs up the ball's surface and the imaginary one along the cushion.
        along = velocity.imag + roll.imag * _NOSE_SINE - side * _NOSE_COSINE
        nose = _against(complex(velocity.real * _NOSE_SINE + roll.real, along), _NOSE_FRICTION)
        cloth = _against(velocity - roll, _CLOTH_FRICTION * (_NOSE_SINE - nose.real * _NOSE_COSINE))
        push = complex(_NOSE_COSINE + nose.real * _NOSE_SINE, nose.imag) + cloth
        stored -= (velocity.real + push.real * part / 2) * part
        compressed = max(compressed, stored)
        velocity += push * part
        roll += SPIN_GAIN * part * (complex(nose.real, nose.imag * _NOSE_SINE) - cloth)
        side -= SPIN_GAIN * part * nose.imag * _NOSE_COSINE
    ball.velocity, ball.roll, ball.side = velocity * normal, roll * normal, side


def collide(ball: Moving, other: Moving, normal: complex) -> None:
    """`normal` is the unit vector from `ball` to `other`. Friction throws them off it, and passes some spin on."""
    closing = (ball.velocity - other.velocity) / normal
    impulse = max(closing.real, 0) * (1 + _BALL_RESTITUTION) / 2
    slip = complex(((ball.roll + other.roll) / normal).real, closing.imag + ball.side + other.side)  # down, and across
    rub = _against(slip, min(_BALL_FRICTION * impulse, abs(slip) / (2 + 2 * SPIN_GAIN)))
    for one, way in ((ball, 1), (other, -1)):
        one.velocity += way * complex(-impulse, rub.imag) * normal
        one.roll += SPIN_GAIN * rub.real * normal
        one.side += SPIN_GAIN * rub.imag


def rebound_smoothly(ball: Moving, normal: complex) -> None:
    velocity, roll = ball.velocity / normal, ball.roll / normal
    away = abs(velocity.real) * _SMOOTH_CUSHION_RESTITUTION
    ball.velocity = complex(away, velocity.imag * _SMOOTH_CUSHION_GRIP) * normal
    ball.roll = complex(away / 2, roll.imag * _SMOOTH_CUSHION_GRIP) * normal  # the nose is above the ball's centre


def collide_smoothly(ball: Moving, other: Moving, normal: complex) -> None:
    impulse = max(((ball.velocity - other.velocity) / normal).real, 0) * (1 + _SMOOTH_BALL_RESTITUTION) / 2 * normal
    ball.velocity -= impulse
    other.velocity += impulse
