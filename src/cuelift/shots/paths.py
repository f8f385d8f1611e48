"""The stretch of a ball's fixes in which it moved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from cuelift.game.colours import COLOURS
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, SURE_DOUBT
from cuelift.tracking.fixes import (
    FLICKER_SD,
    LEFT_REST_SD,
    STILL_S,
    STILL_SD,
    Fix,
    departure_s,
    dithers,
    velocity_at,
    velocity_between,
)
from cuelift.tracking.tracklet import Tracklet

_SURELY_GONE_SD = 1.5 * RADIUS_SD
_LEAST_TRAVEL_SD = 1.5 * LEFT_REST_SD
_LEAST_FIRST_PACE = 0.12
_LEAST_CLEAR_SHARE = 0.4  # of a rolling ball's fixes; one in a hand has next to none


@dataclass(frozen=True, eq=False)
class Path:
    """From the last fix where the ball lay, or the first that there is, to the first where it stopped, or the last."""

    colour: str
    fixes: Sequence[Fix]
    at_rest: bool

    @property
    def start_s(self) -> float:
        """If it was hidden as it set off, its speed afterwards dates that."""
        first, *later = self.fixes
        speed = self.speed_mm_s(end=False, skip=1) if len(later) > 1 else 0.0
        return max(first.last_t, later[0].t - later[0].mm_from(first) / speed) if speed else first.last_t

    @property
    def end_s(self) -> float:
        return max(self.fixes[-1].t if self.at_rest else self.fixes[-1].last_t, self.fixes[0].last_t)

    def speed_mm_s(self, *, end: bool, skip: int = 0) -> float:
        return math.hypot(*velocity_at(self.fixes[skip:], end=end))

    def was_unseen_at(self, t: float, for_s: float) -> bool:
        return any(one.last_t <= t < other.t and other.t - one.last_t > for_s for one, other in pairwise(self.fixes))

    def then(self, later: "Path") -> "Path":
        earlier = [fix for fix in self.fixes if fix.last_t < later.fixes[0].t]
        return Path(later.colour, [*earlier, *later.fixes], later.at_rest)

    def since(self, t: float) -> "Path":
        """The same, with the ball lying still until this time."""
        earlier = [fix for fix in self.fixes if fix.last_t < t]
        later = self.fixes[len(earlier) :]
        if earlier and later[0].t > t:
            later = [Fix(earlier[-1].detection, earlier[-1].t, t), *later]
        return Path(self.colour, later, self.at_rest)


def path_of(ball: Tracklet) -> Path | None:
    """None unless the ball rolled freely."""
    if ball.journey is None or ball.slot is None:
        return None
    origin, arrival = ball.journey.origin, ball.journey.arrival
    fixes = _moving_part([fix for fix in ball.fixes if not arrival or fix.t <= arrival.t], origin, bool(arrival))
    clear = [fix.sd_from(origin) for fix in fixes[1:] if fix.doubt < CLEAR_DOUBT or fix.detection.is_streak]
    if not clear or max(clear) < _LEAST_TRAVEL_SD or len(clear) < _LEAST_CLEAR_SHARE * (len(fixes) - 1):
        return None
    if (fixes[-1].sd_from(origin) < LEFT_REST_SD and max(clear) < FLICKER_SD) or dithers(fixes):
        return None
    return Path(COLOURS[ball.slot], fixes, bool(arrival))


def _leads_into(earlier: Fix, fix: Fix, later: Fix) -> bool:
    """Whether the step to `fix` already belongs to the run to `later`. Seen end on, a first step looks very short."""
    (step_x, step_y), (run_x, run_y) = velocity_between(earlier, fix), velocity_between(fix, later)
    is_brisk = step_x * run_x + step_y * run_y > _LEAST_FIRST_PACE * (run_x**2 + run_y**2)
    return is_brisk and fix.sd_from(earlier) > STILL_SD / 2


def _moving_part(fixes: list[Fix], start: Fix, at_rest: bool) -> list[Fix]:
    away = next((k for k, fix in enumerate(fixes) if fix.t > start.t and fix.sd_from(start) > LEFT_REST_SD), None)
    if away is None:
        return []
    # A hand that passed over it earlier may have seemed to move it; the last clear look at `start` settles that.
    for k in range(away, len(fixes)):
        if fixes[k].doubt < SURE_DOUBT and fixes[k].sd_from(start) > _SURELY_GONE_SD:
            break
        if fixes[k].sd_from(start) < LEFT_REST_SD / 2 and k + 1 < len(fixes):
            away = k + 1
    first = max(away - 1, 0)
    left_s = departure_s(fixes[first:], start)
    # A slow start is traced back for as long as the ball was steadily on its way.
    while first and fixes[first].t > left_s and fixes[first].sd_from(start) > STILL_SD / 2:
        if fixes[first].last_t - fixes[first].t > STILL_S / 3:
            break
        first -= 1
    while first and _leads_into(fixes[first - 1], fixes[first], fixes[min(away + 1, len(fixes) - 1)]):
        first -= 1
    last = len(fixes) - 1
    while at_rest and last > away and fixes[last - 1].sd_from(fixes[-1]) < STILL_SD / 2:
        last -= 1
    return fixes[first : last + 1]
