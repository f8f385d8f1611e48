"""Which ball the cue ball hit first."""

from collections.abc import Sequence

from cuelift.records.stroke import Contact
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import compare

_SAME_MOMENT_S = 0.25  # a path's start is dated no better than this


def first_hit_of(shot: JoinedShot, contacts: Sequence[Contact]) -> str | None:
    """The first hit that was fitted, if nothing can have come before it; else the one colour that was disturbed."""
    others = [path for path in shot.paths if path.colour != "white"]
    disturbed = {path.colour for path in others} | {pot.colour for pot, _ in shot.pots if pot.colour != "white"}
    knows_both = shot.knows_before and shot.knows_after
    unexplained = {ball.colour for ball in compare(shot.before, shot.after).left} - disturbed - {"white"}
    hit = next((it for it in contacts if it.kind == "hit"), None)
    if hit and hit.colour == "white":
        earlier = {path.colour for path in others if path.start_s < hit.t - _SAME_MOMENT_S}
        if not shot.strike_seen:
            earlier |= unexplained | (disturbed - {path.colour for path in others})
        if (shot.strike_seen or shot.knows_before) and earlier <= {hit.target}:
            return hit.target
    disturbed |= unexplained if knows_both else set()
    return disturbed.pop() if len(disturbed) == 1 and (shot.strike_seen or knows_both) else None
