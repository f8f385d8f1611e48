"""What can have happened between two glimpses of the table."""

import numpy as np

from cuelift.identity.rack import in_the_d
from cuelift.pipeline.observations import Setup
from cuelift.shots.layouts import Change, count_reds, is_racked
from cuelift.shots.passage import Glimpse, offset_radii

QUICKEST_SHOT_S = 1.5  # no shot fits in a shorter cut
_SAME_CLOTH = 0.1  # of its brightness
_SAME_RIG_RADII = 8.0  # as far as a main camera is nudged or zoomed
_PACK_MM = 600.0  # reds that span less than this can all be moved by one stroke


def same_venue(one: Setup, other: Setup) -> bool:
    """Cloth looks different from the roof, so a change of rig leaves the question open."""
    if one.camera.looks_from_above() != other.camera.looks_from_above():
        return True
    same_cloth = np.linalg.norm(one.cloth_bgr - other.cloth_bgr) < _SAME_CLOTH * np.linalg.norm(one.cloth_bgr)
    offset = min(offset_radii(one.camera, camera) for camera in (other.camera, other.camera.from_other_end()))
    return bool(same_cloth) and offset < _SAME_RIG_RADII


def same_frame(earlier: Glimpse, later: Glimpse, change: Change, *, was_rolling: bool) -> bool:
    """Whether the later table is that of the same frame of play, at most a shot or two on."""
    if change.is_slight:
        return True
    if change.gained["red"] > 2 or change.lost.total() > 3 or (is_racked(later.balls) and not is_racked(earlier.balls)):
        return False
    reds, reds_stayed = count_reds(earlier.balls), count_reds((*change.stayed, *change.hidden))
    if reds_stayed >= max(3, reds / 2):
        return True
    # Few reds are left, or a pack was split. Colours on their spots prove little, so the venue must agree too.
    colours_moved = sum(ball.colour not in ("red", "white") for ball in change.left)
    moved_reds = np.array([ball.mm for ball in change.left if ball.colour == "red"])
    was_packed = len(moved_reds) > 3 and np.ptp(moved_reds, axis=0).min() < _PACK_MM and (was_rolling or reds >= 6)
    few_moved = colours_moved <= 2 + was_packed and (len(moved_reds) <= 3 or was_packed)
    return bool(few_moved) and same_venue(earlier.setup, later.setup)


def is_edit(earlier: Glimpse, later: Glimpse, change: Change, rolling: int) -> bool:
    """Whether more changed than the cut left time for, with this many balls known to be rolling."""
    return later.t - earlier.t < QUICKEST_SHOT_S and not change.is_slight and len(change.left) > 3 * rolling


def was_played(earlier: Glimpse, later: Glimpse, change: Change) -> bool:
    """Whether a shot explains the change better than the referee or a player with the ball in hand does."""
    if later.t - earlier.t < QUICKEST_SHOT_S:
        return False
    whites = np.array([ball.mm for ball in (*change.left, *change.arrived) if ball.colour == "white"]).reshape(-1, 2)
    others_moved = any(ball.colour != "white" for ball in change.left)
    if any(ball.colour == "white" for ball in change.left):
        return others_moved or (len(whites) == 2 and not in_the_d(whites).all())
    return others_moved and not in_the_d(whites).all()  # it was in hand, and has been played out of the D
