"""Whether a shot's story adds up, and whether its pots can be trusted."""

import math
from collections import Counter
from collections.abc import Iterator

from cuelift.game.values import FASTEST_MM_S
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import colours_of, compare, is_spotted
from cuelift.shots.motion import FETCHING_S
from cuelift.shots.paths import Path
from cuelift.tracking.fixes import rolling_mm

_LEAP_DIAMETERS = 4.0  # by which noise and blur may lengthen a step
_LEAP_FACTOR = 3.0  # no contact takes a ball down to this fraction of its speed and leaves it on its line
_STRAIGHT_COSINE = 0.98


def faults_of(shot: JoinedShot, earlier: JoinedShot | None) -> Iterator[str]:
    """Sentences for a person, given the shot before this one."""
    if shot.at_rest and shot.knows_after and (gone := shot.unaccounted):
        yield f"{_listed(gone)} left the table, but no pot was seen"
    if shot.knows_before and (extra := _extra_balls(shot, earlier)):
        yield f"there is {_listed(extra)} more on the table than there was before"
    for path in shot.paths:
        if _leaps(path, shot.game.table.ball_diameter_mm):
            yield f"the {path.colour} jumps as no ball can"


def pots_are_known(shot: JoinedShot) -> bool:
    if any(_may_reach_something(shot, path) for path in shot.rolling if not shot.at_rest):
        return False
    if shot.at_rest and shot.unaccounted:
        return False
    if shot.is_whole or (shot.strike_seen and not shot.unseen_s and not shot.left_picture):
        return True
    # A colour can be potted from its spot and put back there while no camera looks.
    time_to_respot = shot.unseen_s > 2 * FETCHING_S and not shot.pots
    return shot.knows_before and shot.knows_after and not time_to_respot


def _may_reach_something(shot: JoinedShot, path: Path) -> bool:
    """Whether a ball that was still rolling had the pace to get to a pocket, or to another ball."""
    places = [*shot.game.table.mouths_mm, *(ball.mm for ball in shot.after if ball.mm != path.fixes[-1].mm)]
    reach_mm = rolling_mm(path.speed_mm_s(end=True)) + shot.game.table.ball_diameter_mm
    return any(math.dist(path.fixes[-1].mm, mm) < reach_mm for mm in places)


def _extra_balls(shot: JoinedShot, earlier: JoinedShot | None) -> Counter[str]:
    """Only reds count between shots, as the others come back; and not those that were replaced after a miss."""
    spotted = [ball for ball in shot.after if is_spotted(shot.game.table, ball, shot.after) or ball.colour == "white"]
    extra = colours_of(shot.after) - colours_of(shot.before) - colours_of(spotted)
    follows = earlier and earlier.frame_of_play == shot.frame_of_play and earlier.knows_after
    if earlier and follows and not compare(earlier.before, shot.before).is_slight:
        extra["red"] += max(colours_of(shot.before)["red"] - colours_of(earlier.after)["red"], 0)
    return +extra


def _leaps(path: Path, diameter_mm: float) -> bool:
    """Whether a step is faster than any stroke, or far faster than the next with nothing to slow the ball."""
    for first, second, third in zip(path.fixes, path.fixes[1:], [*path.fixes[2:], None], strict=False):
        step_mm = second.mm_from(first) - _LEAP_DIAMETERS * (diameter_mm + max(second.detection.sd_mm))
        speed = step_mm / max(second.t - first.last_t, 1e-3)
        if speed > FASTEST_MM_S:
            return True
        if step_mm > 0 and third and (next_mm := third.mm_from(second)) > 0:
            is_straight = third.mm_from(first) > second.mm_from(first) + _STRAIGHT_COSINE * next_mm
            if is_straight and speed > _LEAP_FACTOR * next_mm / (third.t - second.last_t) and len(path.fixes) > 4:
                return True
    return False


def _listed(balls: Counter[str]) -> str:
    return " and ".join(f"{count} {colour}" + "s" * (count > 1) for colour, count in balls.items())
