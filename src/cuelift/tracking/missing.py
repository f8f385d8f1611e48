"""A ball that is not in this frame: whether it may be hidden, and whether a new tracklet is that ball again."""

import math
from collections.abc import Iterator, Sequence

from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import FASTEST_MM_S, Pair, Table
from cuelift.tracking.association import COAST_S, KNOCK_MM
from cuelift.tracking.detections import RADIUS_SD, SURE_DOUBT, Sight, Visibility
from cuelift.tracking.fixes import rolling_mm, velocity_at
from cuelift.tracking.pockets import AT_POCKET, likely_pocket, pocket_at
from cuelift.tracking.tracklet import Tracklet

_ECLIPSE_RADII, _ROLLING_ECLIPSE_RADII = 1.2, 2.0
_SAME_BALL_DIAMETERS = 0.7
_ELSEWHERE_SD = 2 * RADIUS_SD
_SPEED_SLACK, _LEAST_SPEED_MM_S = 1.5, 300.0  # spin and noise let a ball go further than its last speed says
_KISS_COST = 20.0  # for a ball that sped up or stopped short while unseen, as only another ball can make it
_MOST_SLOWING_MM_S2 = 1000.0  # with a cushion or two
_OFF_COURSE_COST = 12.0  # for a red that lies a right angle off the way that the missing one was going


def sight_of(table: Table, ball: Tracklet, visibility: Visibility, seen: Sequence[Tracklet]) -> Sight:
    """Why the ball does not show; VISIBLE if nothing explains that."""
    if ball.is_rolling:
        if (
            not visibility.is_whole
            and not pocket_at(table, ball.last)
            and _is_eclipsed(table, ball, seen, _ROLLING_ECLIPSE_RADII)
        ):
            return Sight.COVERED
        sights = (visibility.at(mm, 2) for mm in _way_ahead(table, ball))
        return next((sight for sight in sights if sight is not Sight.VISIBLE), Sight.VISIBLE)
    if (sight := visibility.at(ball.last.mm)) is not Sight.VISIBLE:
        return sight
    return Sight.COVERED if _is_eclipsed(table, ball, seen, _ECLIPSE_RADII) else Sight.VISIBLE


def _is_eclipsed(table: Table, ball: Tracklet, seen: Sequence[Tracklet], radii: float) -> bool:
    """Whether another ball is this near in the picture, and has not simply taken its place on the table."""
    apart_mm, last = _SAME_BALL_DIAMETERS * table.ball_diameter_mm, ball.last
    return any(it.last.sd_from(last) < radii * RADIUS_SD and it.last.mm_from(last) > apart_mm for it in seen)


def _way_ahead(table: Table, ball: Tracklet) -> Iterator[Pair]:
    """Points from where a rolling ball was last seen to where it would stop or meet a cushion."""
    (x, y), (along_x, along_y) = ball.last.mm, velocity_at(ball.fixes, end=True)
    speed, stride_mm = max(math.hypot(along_x, along_y), 1.0), 1.5 * table.ball_diameter_mm
    yield x, y
    for _ in range(int(min(rolling_mm(speed), table.half_length_mm) / stride_mm)):
        x, y = x + stride_mm * along_x / speed, y + stride_mm * along_y / speed
        if abs(x) >= table.half_width_mm or abs(y) >= table.half_length_mm:
            return
        yield x, y


def link_cost(table: Table, old: Tracklet, new: Tracklet) -> float:
    """The cost of taking `new` for the missing ball `old`."""
    assert old.slot is not None
    first, unseen_s = new.fixes[0], new.first.t - old.last.last_t
    distance_mm, is_elsewhere = first.mm_from(old.last), first.sd_from(old.last) > _ELSEWHERE_SD
    if unseen_s <= 0 or (is_elsewhere and distance_mm > FASTEST_MM_S * unseen_s + table.ball_diameter_mm):
        return math.inf
    if is_elsewhere and not new.journey and (not old.is_rolling or table.is_on_spot(COLOURS[old.slot], first.mm)):
        return math.inf  # it was put there, or it is another red that had been hidden
    went_behind = old.absence.was_hidden and not pocket_at(table, old.last)
    far_from_pocket = distance_mm > 4 * AT_POCKET * table.ball_diameter_mm
    if far_from_pocket and likely_pocket(table, old) and not (went_behind and _rolls_freely(new)):
        return math.inf  # it dropped, and this is another red or the referee bringing it back
    may_lie_hidden = not old.is_rolling and old.absence.vacant_since_s is None and distance_mm > KNOCK_MM
    if may_lie_hidden and old.slot != WHITE and (old.slot == RED or not _rolls_freely(new)):
        return math.inf
    costs = new.evidence.costs
    cost = 1.7 * costs[old.slot] - costs.min() + 3 * math.log1p(distance_mm / table.ball_diameter_mm)
    if (rolling := old.movement.rolling) and is_elsewhere:
        reach_mm = (
            _SPEED_SLACK * max(rolling.pace_mm_s, _LEAST_SPEED_MM_S) * unseen_s + AT_POCKET * table.ball_diameter_mm
        )
        cost += _KISS_COST * (distance_mm > reach_mm and old.last.t - old.left_s > COAST_S)
        cost += _KISS_COST * (
            not new.journey and rolling.pace_mm_s > _LEAST_SPEED_MM_S + _MOST_SLOWING_MM_S2 * unseen_s
        )
    if old.slot == RED and old.is_rolling and is_elsewhere and not new.journey:
        cost += _stopping_cost(table, old, new)
    return float(cost)


def _stopping_cost(table: Table, old: Tracklet, new: Tracklet) -> float:
    """A red at rest may have lain there unseen all along, so the rolling one must have been able to stop there."""
    (along_x, along_y), first = velocity_at(old.fixes, end=True), new.fixes[0]
    speed, distance_mm = max(math.hypot(along_x, along_y), 1.0), first.mm_from(old.last)
    if distance_mm > _SPEED_SLACK * max(speed, _LEAST_SPEED_MM_S) * (new.first.t - old.last.last_t):
        return math.inf
    ahead_mm = ((first.mm[0] - old.last.mm[0]) * along_x + (first.mm[1] - old.last.mm[1]) * along_y) / speed
    return _OFF_COURSE_COST * (1 - ahead_mm / max(distance_mm, table.ball_diameter_mm))


def _rolls_freely(tracklet: Tracklet) -> bool:
    return tracklet.is_rolling and all(fix.doubt < SURE_DOUBT for fix in tracklet.fixes[-3:])
