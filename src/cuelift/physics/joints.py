"""What ties a leg to the one before it, as errors in standard deviations.

The model of a contact is only roughly so. The standard deviations say how roughly, and most are shares of the speed
at which the two meet.
"""

import math

from cuelift.arrays import Floats, Ints
from cuelift.jit import helper
from cuelift.physics.impacts import off_cushion, off_each_other, resolved
from cuelift.physics.legs import NORMAL, VX, VY, T, X, Y, state_at

# A seam is a break in a track that nothing explains, as at a cut; the ball probably carried on.
STRIKE, HIT, CUSHION, JAW, SEAM = range(5)
KIND, BEFORE, AFTER, OTHER_BEFORE, OTHER_AFTER = range(5)  # a joint's whole numbers: its kind, then legs
# Its sizes. REACH_MM is the distance between centres, or that of the centre from the blue spot along FACING.
SPEED_MM_S, NOISE_MM, REACH_MM, FACING_X, FACING_Y = range(5)
EXPECTED_TOP_SPIN, EXPECTED_TOP_SPIN_SD = REACH_MM, FACING_X  # a strike has these in their place
MOST_ERRORS = 17  # the first two of any joint say how far its two legs are from meeting
FIRM_ERROR = 4  # a strike's errors from this one on are Gaussian, so that no path can outweigh what a cue can do

TOP_SPIN, TOP_SPIN_SD, SIDE_SD = 0.1, 0.7, 0.45  # of strokes in general
MOST_SPIN = 1.25  # a tip slips off further than half a radius from the centre
_MISCUE_SD = 0.04
CUSHION_PLACE_MM = 6.0  # tables differ by up to 13 mm, and a cushion gives
_SWERVE_SD = 0.04  # a cue is raised a few degrees, which tilts side into spin about the line of travel
# Of each part of a resolved motion.
_CUSHION_SDS = (0.07, 0.045, 0.25, 0.15, 0.2)
_HIT_SDS = (0.02, 0.015, 0.06, 0.06, 0.06)
_SEAM_SD = 0.1
_INSTANT_S = 1e-4


@helper
def joint_errors(legs: Floats, joint: Ints, size: Floats, out: Floats) -> int:
    """Fill `out`, and say how much of it. The last row of `legs` is the table's friction."""
    kind, new, friction = joint[KIND], legs[joint[AFTER]], legs[-1]
    speed, noise, t = size[SPEED_MM_S], size[NOISE_MM], new[T]
    old, leaves = state_at(legs[joint[BEFORE]], friction, t), state_at(new, friction, t)
    meet_mm = 4 * noise if kind == SEAM else noise if kind == JAW else noise / 3
    out[0], out[1] = (new[X] - old[X]) / meet_mm, (new[Y] - old[Y]) / meet_mm

    nx, ny = size[FACING_X], size[FACING_Y]
    if kind == HIT:
        nx, ny = math.cos(new[NORMAL]), math.sin(new[NORMAL])
    elif kind == STRIKE:
        squared = new[VX] * new[VX] + new[VY] * new[VY] + 1.0
        nx, ny = new[VX] / squared, new[VY] / squared
    before, after = resolved(old, nx, ny), resolved(leaves, nx, ny)
    if kind == STRIKE:
        top_spin, side_spin = after[2], after[4] * math.sqrt(nx * nx + ny * ny)
        out[2], out[3] = after[3] / _SWERVE_SD, side_spin / SIDE_SD
        out[FIRM_ERROR] = (top_spin - size[EXPECTED_TOP_SPIN]) / size[EXPECTED_TOP_SPIN_SD]
        excess = math.sqrt(top_spin * top_spin + side_spin * side_spin) - MOST_SPIN
        out[FIRM_ERROR + 1] = excess / _MISCUE_SD if excess > 0 else 0.0
        return FIRM_ERROR + 2
    if kind >= JAW:
        for k in range(5):
            out[2 + k] = (after[k] - before[k]) / (speed if kind == JAW else _SEAM_SD * speed)
        return 7
    if kind == CUSHION:
        out[2] = (old[X] * nx + old[Y] * ny - size[REACH_MM]) / (CUSHION_PLACE_MM + noise)
        expected = off_cushion(before, friction)
        for k in range(5):
            out[3 + k] = (after[k] - expected[k]) / (_CUSHION_SDS[k] * speed)
        return 8

    other_new = legs[joint[OTHER_AFTER]]
    other = state_at(legs[joint[OTHER_BEFORE]], friction, t)
    other_after = resolved(state_at(other_new, friction, other_new[T]), nx, ny)
    expected, other_expected = off_each_other(before, resolved(other, nx, ny), friction)
    out[2], out[3] = (other_new[X] - other[X]) / meet_mm, (other_new[Y] - other[Y]) / meet_mm
    out[4] = (other[X] - old[X] - size[REACH_MM] * nx) / noise
    out[5] = (other[Y] - old[Y] - size[REACH_MM] * ny) / noise
    out[6] = (other_new[T] - t) / _INSTANT_S
    for k in range(5):
        out[7 + k] = (after[k] - expected[k]) / (_HIT_SDS[k] * speed)
        out[12 + k] = (other_after[k] - other_expected[k]) / (_HIT_SDS[k] * speed)
    return 17
