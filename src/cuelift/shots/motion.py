"""From the tracklets of one bout of movement to a stroke, if it was one."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import Game, Table
from cuelift.records.shots import Ball, Pot
from cuelift.shots.layouts import in_order, within_inventory
from cuelift.shots.paths import Path, path_of
from cuelift.tracking.association import KNOCK_MM
from cuelift.tracking.detections import Sight, Visibility
from cuelift.tracking.fixes import FLICKER_SD, LEFT_REST_SD, Fix, velocity_at
from cuelift.tracking.pockets import KNOCKED_IN, pocket_at
from cuelift.tracking.tracker import Departure, Tracker
from cuelift.tracking.tracklet import Tracklet

NAMING_S = 0.5  # long enough to name the balls
_EMERGING_RADII = 4  # from what hid it, by when a ball is detected
FETCHING_S = 2.0  # the least that a referee takes to bring a ball back
_BLURRED_S = 0.1  # for which a fast ball may go undetected
_SURE_COST = 26.0  # as dear as true balls come
_LONGEST_HIDDEN_STRIKE_S = 0.3  # in which a ball loses too little speed to hide how it was struck
_MOST_SLOWING_MM_S2 = 5000.0  # twice that of a ball that slides
_STIR_MM = 150.0
_SLIP_S, _FEWEST_PLAIN_FIXES = 0.3, 3
_KNOCK_S, _KNOCK_DIAMETERS = 0.15, 3.0  # between a ball's vanishing and the passing of the one that hit it


@dataclass(frozen=True, eq=False)
class Motion:
    """Balls rolling, from rest or from when the table came into sight, to rest or to when it went out of sight."""

    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    paths: tuple[Path, ...]
    pots: tuple[tuple[Pot, Path], ...]
    rolling: tuple[Path, ...]  # those still under way at the end
    strike_seen: bool
    strike_hidden_s: float  # how long before its path begins the cue ball may have been struck
    left_picture: bool  # some of it happened outside the picture
    knew_all: bool  # the whole table had been seen before it began
    visibility: Visibility  # at the end

    @property
    def at_rest(self) -> bool:
        return not self.rolling

    @property
    def start_s(self) -> float:
        return self.paths[0].start_s if self.strike_seen else min(path.start_s for path in self.paths)


@dataclass(frozen=True, eq=False)
class Onset:
    """The table when the first ball moved."""

    t: float
    balls: Sequence[Tracklet]
    visibility: Visibility
    in_sight_since_s: float
    knew_all: bool
    may_be_in_hand: bool  # no stroke has been seen to leave the cue ball where it is

    def was_under_way(self, balls: Iterable[Tracklet]) -> bool:
        """Whether these were already rolling when the table came into sight."""
        early = (ball for ball in balls if ball.journey and ball.first.t <= self.in_sight_since_s + _BLURRED_S)
        return any(ball.was_rolling_when_found() for ball in early)

    def may_have_held(self, ball: Tracklet) -> bool:
        """Whether the ball can have been on the table. If not, it is a trick of the light, or of blended frames."""
        if any(other.slot == ball.slot for other in self.balls) or not self.knew_all:
            return True
        was_unnamed = ball.first.t - self.in_sight_since_s < NAMING_S
        return was_unnamed or self.visibility.at(ball.first.mm, _EMERGING_RADII) is not Sight.VISIBLE


def layout_of(places: Iterable[tuple[Tracklet, Fix]]) -> tuple[Ball, ...]:
    return tuple(
        Ball(COLOURS[ball.slot], fix.mm, sd_mm=fix.detection.sd_mm) for ball, fix in places if ball.slot is not None
    )


def motion_of(game: Game, onset: Onset, tracker: Tracker, visibility: Visibility) -> Motion | None:
    """None if the balls were moved by hand, or hardly at all."""
    departures = [
        departure
        for departure in tracker.departures
        if onset.may_have_held(departure.ball) and not _was_fleeting(departure)
    ]
    everything = (*(departure.ball for departure in departures), *tracker.balls)
    paths = {ball: path for ball in everything if (path := path_of(ball))}
    paths = {
        ball: path
        for ball, path in paths.items()
        if not (_is_a_slip(path, paths.values()) or _is_a_ghost(ball, path, onset))
    }
    pockets = _pots(game.table, departures, paths, tracker.balls)
    gone = {ball.slot for ball in pockets} - {RED}
    balls = [ball for ball in tracker.balls if ball.slot not in gone]  # the others are already back on their spots
    paths = {ball: path for ball, path in paths.items() if ball in pockets or ball.slot not in gone}
    paths |= {ball: Path(COLOURS[ball.slot or WHITE], [ball.last], True) for ball in pockets if ball not in paths}
    white = next((ball for ball in paths if ball.slot == WHITE), None)
    struck_off_picture = bool(paths) and not white and _white_is_outside(balls, visibility)
    if not (white or struck_off_picture or onset.was_under_way(paths)):
        return None
    if not pockets and any(all(map(test, paths.values())) for test in (_leapt, _went_nowhere)):
        return None
    pushed_about_the_d = len(paths) == 1 and white and all(game.table.is_in_the_d(it.mm) for it in paths[white].fixes)
    if pushed_about_the_d and onset.may_be_in_hand:
        return None
    hidden_s = _strike_hidden_s(game.table, onset, white, paths) if white else math.inf
    strike_seen = hidden_s <= _LONGEST_HIDDEN_STRIKE_S
    if not (strike_seen or pockets) and all(map(_only_stirred, paths.values())):
        return None
    if white and strike_seen:  # nothing moves before the cue ball does
        struck_s = paths[white].fixes[0].last_t
        paths = {ball: path.since(struck_s) for ball, path in paths.items() if path.fixes[-1].last_t >= struck_s}
        pockets = {ball: pocket for ball, pocket in pockets.items() if ball in paths}
    paths = _one_path_a_ball(paths)
    potted = sorted(pockets, key=lambda ball: ball.last.last_t)
    return Motion(
        before=_layout_before(game, onset, [*balls, *potted], paths),
        after=in_order(layout_of((ball, ball.position) for ball in balls)),
        paths=tuple(sorted(paths.values(), key=lambda path: (path.colour != "white", path.start_s))),
        pots=tuple((Pot(paths[ball].colour, pockets[ball]), paths[ball]) for ball in potted),
        rolling=tuple(paths[ball] for ball in balls if ball.is_rolling and ball in paths),
        strike_seen=strike_seen,
        strike_hidden_s=hidden_s,
        left_picture=struck_off_picture or tracker.left_picture_s >= onset.t,
        knew_all=onset.knew_all,
        visibility=visibility,
    )


def _is_a_slip(path: Path, paths: Collection[Path]) -> bool:
    """Whether a ball changed places in a moment with no other near it, which is the detector changing its mind."""
    if path.colour == "white" or not path.at_rest or path.end_s - path.start_s > _SLIP_S or len(paths) == 1:
        return False
    start = path.fixes[0]
    reach_mm = KNOCK_MM + math.hypot(*start.detection.sd_mm)
    passing = (fix for other in paths if other is not path for fix in other.fixes)
    return not any(abs(fix.t - start.last_t) < _SLIP_S and fix.mm_from(start) < reach_mm for fix in passing)


def _is_a_ghost(ball: Tracklet, path: Path, onset: Onset) -> bool:
    """Whether it turned up among the moving balls, as two that overlap can seem a third, and was never plainly seen."""
    if ball.slot is None or ball.slot == WHITE or ball.first.t <= onset.t:
        return False
    plain = [fix for fix in path.fixes if not fix.detection.is_crowded and fix.detection.costs[ball.slot] <= _SURE_COST]
    return len(plain) < _FEWEST_PLAIN_FIXES


def _was_fleeting(departure: Departure) -> bool:
    ball = departure.ball
    return not departure.pocket and ball.last.last_t - ball.first.t < NAMING_S / 2


def _strike_hidden_s(table: Table, onset: Onset, white: Tracklet, paths: Mapping[Tracklet, Path]) -> float:
    """Zero if the cue ball was seen at rest; if it came out from behind the player, the time to cross what they hid."""
    if onset.was_under_way(paths):
        return math.inf
    if not white.was_rolling_when_found():
        return 0.0
    if any(path.start_s < white.first.t - _BLURRED_S for path in paths.values()):
        return math.inf
    (x, y), (along_x, along_y) = white.first.mm, velocity_at(white.fixes, end=False)
    step_s = table.ball_diameter_mm / max(math.hypot(along_x, along_y), 1.0)
    hidden_s, was_covered = step_s, False
    while hidden_s <= _LONGEST_HIDDEN_STRIKE_S:
        mm = x - along_x * hidden_s, y - along_y * hidden_s
        on_table = abs(mm[0]) < table.half_width_mm and abs(mm[1]) < table.half_length_mm
        sight = onset.visibility.at(mm) if on_table else Sight.VISIBLE
        if sight is Sight.OUTSIDE:
            break
        if sight is Sight.VISIBLE and (was_covered or not on_table):
            return hidden_s
        hidden_s, was_covered = hidden_s + step_s, was_covered or sight is Sight.COVERED
    return math.inf


def _white_is_outside(balls: Sequence[Tracklet], visibility: Visibility) -> bool:
    whites = [ball for ball in balls if ball.slot == WHITE]
    return not visibility.is_whole and all(visibility.at(ball.last.mm) is Sight.OUTSIDE for ball in whites)


def _one_path_a_ball(paths: Mapping[Tracklet, Path]) -> dict[Tracklet, Path]:
    """A ball that was lost and found anew has two tracklets; the later takes the earlier one's path before its own."""
    joined: dict[Tracklet, Path] = {}
    for ball, path in paths.items():
        earlier = next((other for other in joined if other.slot == ball.slot != RED), None)
        joined[ball] = joined.pop(earlier).then(path) if earlier else path
    return joined


def _leapt(path: Path) -> bool:
    """Whether it went from rest to rest in an instant, as only an edit or a hand can make it."""
    if not path.at_rest or len(path.fixes) < 2:
        return False
    first, second, last = path.fixes[0], path.fixes[1], path.fixes[-1]
    is_sudden = second.t - first.last_t <= _BLURRED_S and second.sd_from(first) > FLICKER_SD
    stopping_mm = _MOST_SLOWING_MM_S2 / 2 * (last.t - first.last_t) ** 2
    return (is_sudden and last.sd_from(second) < LEFT_REST_SD) or last.mm_from(first) > stopping_mm


def _is_cut_short(path: Path) -> bool:
    return not path.at_rest and path.end_s - path.start_s < _SLIP_S


def was_mistaken(path: Path) -> bool:
    """Whether it was cut short at once, and never looked like that ball once it had left, as in a wipe."""
    slot = COLOURS.index(path.colour)
    return _is_cut_short(path) and all(fix.detection.costs[slot] > 2 * _SURE_COST for fix in path.fixes[1:])


def _only_stirred(path: Path) -> bool:
    """Without a strike to vouch for it, so short a way or time is the end of a roll at most."""
    if _is_cut_short(path):
        return True
    is_brief = path.at_rest or path.end_s - path.start_s < FETCHING_S / 2
    start = path.fixes[0]
    return is_brief and all(fix.sd_from(start) < FLICKER_SD and fix.mm_from(start) < _STIR_MM for fix in path.fixes)


def _went_nowhere(path: Path) -> bool:
    """Whether it was back where it began sooner than any cushion could send it, as when a cue passes over it."""
    return path.fixes[-1].sd_from(path.fixes[0]) < LEFT_REST_SD and path.end_s - path.start_s < FETCHING_S / 2


def _layout_before(
    game: Game, onset: Onset, accounted: Collection[Tracklet], moved: Collection[Tracklet]
) -> tuple[Ball, ...]:
    """Balls do not come from nowhere: one that the onset lacks was hidden where it was first seen."""
    # A colour that lies unmoved is better evidence of itself than a tracklet that has since lost its name.
    unmoved = {ball.slot for ball in accounted if ball not in moved} - {RED, WHITE}
    balls = [it for it in onset.balls if it in accounted or (_is_surely_a_ball(it) and it.slot not in unmoved)]
    lacking = Counter(ball.slot for ball in accounted) - Counter(ball.slot for ball in balls)
    for ball in sorted(accounted, key=lambda ball: ball.journey is not None):
        if ball not in balls and lacking[ball.slot]:
            lacking[ball.slot] -= 1
            balls.append(ball)
    places = ((ball, ball.start if ball in moved or _shows(ball, ball.start) else ball.position) for ball in balls)
    return in_order(within_inventory(game.inventory, layout_of(places)))


def _shows(ball: Tracklet, fix: Fix) -> bool:
    return ball.slot is not None and bool(fix.detection.costs[ball.slot] <= _SURE_COST)


def _is_surely_a_ball(ball: Tracklet) -> bool:
    """A knuckle may pass for one until the hand is lifted."""
    return ball.slot is not None and ball.evidence.is_proven and bool(ball.evidence.costs[ball.slot] <= _SURE_COST)


def _pots(
    table: Table, departures: Sequence[Departure], paths: Mapping[Tracklet, Path], balls: Sequence[Tracklet]
) -> dict[Tracklet, str | None]:
    pockets: dict[Tracklet, str | None] = {}
    for departure in departures:
        ball = departure.ball
        pocket = departure.pocket or pocket_at(table, ball.last, KNOCKED_IN)
        is_new = ball.slot == RED or all(ball.slot != other.slot for other in pockets)
        if is_new and _was_potted(table, departure, pocket, paths, balls):
            pockets[ball] = pocket
    return pockets


def _was_potted(
    table: Table, departure: Departure, pocket: str | None, paths: Mapping[Tracklet, Path], balls: Sequence[Tracklet]
) -> bool:
    """Whether a ball that left the table went into a pocket, and was not lifted or merely lost track of."""
    ball, t = departure.ball, departure.ball.last.last_t
    if departure.pocket and ball in paths:
        return True
    if not _is_surely_a_ball(ball) or ball.slot == WHITE:
        return False
    passing = (fix for other, path in paths.items() if other is not ball for fix in path.fixes)
    reach_mm = _KNOCK_DIAMETERS * table.ball_diameter_mm
    set_off = ball in paths or any(abs(fix.t - t) < _KNOCK_S and fix.mm_from(ball.last) < reach_mm for fix in passing)
    set_off |= pocket is not None and any(path.was_unseen_at(t, _BLURRED_S) for path in paths.values())
    found_again = any(it.slot == ball.slot and it.first.t > t and not _is_respotted(table, it, t) for it in balls)
    # Its tracklet may have stayed behind on a cue or on lettering, while the ball went on under a new one.
    heirs = (it for it in paths if it.slot == ball.slot and it.first.t > ball.first.t + NAMING_S)
    found_again |= ball not in paths and any(it.first.mm_from(ball.last) < KNOCK_MM for it in heirs)
    return set_off and not found_again and (ball.slot != RED or pocket is not None)  # reds are easily lost among reds


def _is_respotted(table: Table, ball: Tracklet, gone_s: float) -> bool:
    on_a_spot = ball.slot != RED and any(table.is_on_spot(colour, ball.last.mm) for colour in table.spots_mm)
    return on_a_spot and ball.first.t > gone_s + FETCHING_S
