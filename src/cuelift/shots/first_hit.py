"""Which ball the cue ball hit first."""

import math
from collections.abc import Sequence

from cuelift.records.stroke import Contact
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import compare
from cuelift.shots.paths import Path

_SAME_MOMENT_S = 0.12  # a path's start is dated no better than this
_SLOW_START_S = 0.4  # and one that begins gently is noticed this much later
_TOUCHING_DIAMETERS = 2.0


def first_hit_of(shot: JoinedShot, contacts: Sequence[Contact]) -> str | None:
    """The first hit that was fitted or seen, if nothing can have come before it; else the one colour disturbed."""
    others = [path for path in shot.paths if path.colour != "white"]
    disturbed = {path.colour for path in others} | {pot.colour for pot, _ in shot.pots if pot.colour != "white"}
    knows_both = shot.knows_before and shot.knows_after
    unexplained = {ball.colour for ball in compare(shot.before, shot.after).left} - disturbed - {"white"}
    hits = [(it.t, it.target) for it in contacts if it.kind == "hit" and it.colour == "white" and it.target]
    hits += [(path.start_s + _SAME_MOMENT_S, path.colour) for path in others if _was_met(shot, path)]
    if hits:
        t, target = min(hits)
        earlier = {path.colour for path in others if path.start_s < t - _SAME_MOMENT_S}
        if not shot.strike_seen:
            earlier |= unexplained | (disturbed - {path.colour for path in others})
        if (shot.strike_seen or shot.knows_before) and earlier <= {target}:
            return target
    disturbed |= unexplained if knows_both else set()
    return disturbed.pop() if len(disturbed) == 1 and (shot.strike_seen or knows_both) else None


def _was_met(shot: JoinedShot, path: Path) -> bool:
    """Whether the cue ball was beside this ball as it set off."""
    start = path.fixes[0]
    reach_mm = _TOUCHING_DIAMETERS * shot.game.table.ball_diameter_mm + 2 * math.hypot(*start.detection.sd_mm)
    passing = (fix for white in shot.paths if white.colour == "white" for fix in white.fixes)
    return any(-_SAME_MOMENT_S < path.start_s - it.t < _SLOW_START_S and it.mm_from(start) < reach_mm for it in passing)
