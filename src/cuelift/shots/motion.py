"""From the trails of one bout of movement to a stroke, if it was one."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.detection.cover import Cover
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.inventory import CAPACITY
from cuelift.game.table import BALL_DIAMETER_MM, SPOTS_MM
from cuelift.identity.rack import in_the_d
from cuelift.records.shots import Ball, Pot, Track
from cuelift.tracking.paths import moving_part, track_of
from cuelift.tracking.pockets import KNOCKED_IN_MM, pocket_at
from cuelift.tracking.trail import CLEAR_DOUBT, LEFT_REST_RADII, Fix, Trail

_LEAST_CLEAR_SHARE = 0.4  # of a rolling ball's fixes; one in a hand has next to none
_LEAST_TRAVEL_RADII = 1.5 * LEFT_REST_RADII
_BLURRED_S = 0.1  # for which a fast ball may go undetected
# A ball that ends where it began and never went this far did not move: something passed in front of it.
_FLICKER_RADII = 3.0
_SURE_COST = 26.0  # as dear as true balls come
_FETCHING_S = 2.0  # the least that a referee takes to bring a ball back
_KNOCK_S = 0.15  # between a ball's vanishing and the passing of the one that hit it


@dataclass(frozen=True, eq=False)
class Motion:
    """Balls rolling, from rest or the start of a passage to rest or its end."""

    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    tracks: tuple[Track, ...]
    pots: tuple[tuple[Pot, Track], ...]
    rolling: tuple[Track, ...]  # those still under way at the end
    strike_seen: bool
    at_rest: bool
    cover: Cover  # at the end

    @property
    def start(self) -> tuple[int, float]:
        """Its first frame and time."""
        return min((int(track.frame[0]), float(track.t[0])) for track in self.tracks)


@dataclass(frozen=True, eq=False)
class Onset:
    """The table when the first ball moved."""

    t: float
    places: Mapping[Trail, Fix]
    opened_s: float  # when the passage began

    def at_opening(self, trails: Iterable[Trail]) -> bool:
        """Whether the balls were already rolling when the passage began."""
        early = (trail for trail in trails if trail.origin and trail.born_s <= self.opened_s + _BLURRED_S)
        return any(trail.was_rolling_when_found() for trail in early)


def layout_of(places: Iterable[tuple[Trail, Fix]]) -> tuple[Ball, ...]:
    slotted = sorted((trail.slot, fix.mm) for trail, fix in places if trail.slot is not None)
    return tuple(Ball(COLOURS[slot], mm) for slot, mm in slotted)


def motion_of(
    onset: Onset,
    balls: Sequence[Trail],
    departed: Sequence[Trail],
    times_s: Mapping[int, float],
    camera: Camera,
    cover: Cover,
) -> Motion | None:
    """None if the balls were moved by hand, or hardly at all."""
    parts = {trail: part for trail in (*departed, *balls) if (part := _rolled_part(trail, times_s))}
    pockets: dict[Trail, str | None] = {}
    for trail in departed:
        is_new = trail.slot == RED or all(trail.slot != other.slot for other in pockets)
        if is_new and _was_potted(trail, parts, balls):
            pockets[trail] = _pocket_of(trail)
    gone = {trail.slot for trail in pockets} - {RED}
    balls = [trail for trail in balls if trail.slot not in gone]  # already back on its spot
    parts = {
        trail: parts.get(trail, [trail.last])
        for trail in (*parts, *pockets)
        if trail in pockets or trail.slot not in gone
    }
    white = next((trail for trail in parts if trail.slot == WHITE), None)
    if not (white or onset.at_opening(parts)):
        return None
    if not pockets and all(_leapt(trail, part) for trail, part in parts.items()):
        return None
    if (
        white
        and not white.was_played
        and len(parts) == 1
        and in_the_d(np.array([fix.mm for fix in parts[white]])).all()
    ):
        return None  # in hand, and pushed into place
    strike_seen = white is not None and not white.was_rolling_when_found() and not onset.at_opening(parts)
    if white and strike_seen:  # nothing moves before the cue ball does
        struck_s = parts[white][0].last_t
        parts = {trail: _since(part, parts[white][0]) for trail, part in parts.items() if part[-1].last_t >= struck_s}
        pockets = {trail: pocket for trail, pocket in pockets.items() if trail in parts}
    parts = _one_path_a_ball(parts)
    tracks = {
        trail: track_of(COLOURS[trail.slot or WHITE], part, not trail.moving, times_s, camera)
        for trail, part in sorted(parts.items(), key=lambda item: (item[0].slot != WHITE, item[1][0].last_t))
    }
    rolling = tuple(tracks[trail] for trail in balls if trail.moving and trail in tracks)
    return Motion(
        before=layout_of(_places_before(onset, [*balls, *pockets])),
        after=layout_of((trail, trail.position) for trail in balls),
        tracks=tuple(tracks.values()),
        pots=tuple(
            (Pot(tracks[trail].colour, pockets[trail]), tracks[trail])
            for trail in sorted(pockets, key=lambda trail: trail.last.last_t)
        ),
        rolling=rolling,
        strike_seen=strike_seen,
        at_rest=not rolling,
        cover=cover,
    )


def _one_path_a_ball(parts: Mapping[Trail, list[Fix]]) -> dict[Trail, list[Fix]]:
    """A ball that was lost and found anew has two trails; the later one takes the earlier one's path before its own."""
    joined: dict[Trail, list[Fix]] = {}
    for trail, part in parts.items():
        earlier = next((other for other in joined if other.slot == trail.slot != RED), None)
        joined[trail] = (
            [fix for fix in joined.pop(earlier) if fix.last_frame < part[0].frame] + part if earlier else part
        )
    return joined


def _leapt(trail: Trail, part: Sequence[Fix]) -> bool:
    """Whether it went from rest to rest between two frames, as only an edit can make it."""
    if trail.moving or len(part) < 2 or part[1].frame > part[0].last_frame + 1:
        return False
    return part[1].radii_from(part[0]) > _FLICKER_RADII and part[-1].radii_from(part[1]) < LEFT_REST_RADII


def _since(part: list[Fix], strike: Fix) -> list[Fix]:
    earlier = [fix for fix in part if fix.last_frame < strike.last_frame]
    if not earlier:
        return part
    later = [fix for fix in part if fix.last_frame >= strike.last_frame]
    if later[0].frame <= strike.last_frame:
        return later
    return [replace(earlier[-1], last_frame=strike.last_frame, last_t=strike.last_t), *later]


def _places_before(onset: Onset, accounted: Sequence[Trail]) -> list[tuple[Trail, Fix]]:
    """Balls do not come from nowhere: one that the onset lacks was hidden where it was first seen."""
    places = list(onset.places.items())
    missing = Counter(trail.slot for trail in accounted) - Counter(trail.slot for trail, _ in places)
    for trail in sorted(accounted, key=lambda trail: trail.origin is not None):
        has_room = sum(other.slot == trail.slot for other, _ in places) < CAPACITY[trail.slot or WHITE]
        if trail not in onset.places and missing[trail.slot] and has_room:
            missing[trail.slot] -= 1
            places.append((trail, trail.origin or trail.rest))
    return places


def _was_potted(trail: Trail, parts: Mapping[Trail, Sequence[Fix]], balls: Sequence[Trail]) -> bool:
    """Whether a ball that left the table went into a pocket, and was not lifted or merely lost track of."""
    if trail.pocket and trail in parts:
        return True
    if trail.slot is None or trail.evidence[trail.slot] > _SURE_COST:
        return False  # a knuckle may pass for a ball until the hand is lifted
    t = trail.last.last_t
    passing = (fix for other, part in parts.items() if other is not trail for fix in part if abs(fix.t - t) < _KNOCK_S)
    set_off = trail in parts or any(fix.mm_from(trail.last) < 3 * BALL_DIAMETER_MM for fix in passing)
    found_again = any(ball.slot == trail.slot and ball.born_s > t and not _is_respotted(ball, t) for ball in balls)
    if not set_off or found_again or trail.slot == WHITE:
        return False
    return trail.slot != RED or _pocket_of(trail) is not None  # a red is too easily lost among the others


def _is_respotted(ball: Trail, gone_s: float) -> bool:
    spot = SPOTS_MM.get(COLOURS[ball.slot or WHITE])
    return spot is not None and ball.born_s > gone_s + _FETCHING_S and math.dist(ball.last.mm, spot) < BALL_DIAMETER_MM


def _pocket_of(trail: Trail) -> str | None:
    return trail.pocket or pocket_at(trail.last.mm, KNOCKED_IN_MM)


def _rolled_part(trail: Trail, times_s: Mapping[int, float]) -> list[Fix]:
    if trail.origin is None or trail.slot is None:
        return []
    # A ball may have lain hidden for longer than frames are remembered.
    oldest = next(iter(times_s))
    fixes = [fix for fix in trail.fixes if fix.last_frame >= oldest]
    if fixes and fixes[0].frame > oldest > trail.origin.last_frame:
        fixes.insert(0, replace(trail.origin, last_frame=oldest, last_t=times_s[oldest]))
    part = moving_part(fixes, trail.origin, not trail.moving)
    clear = [fix.radii_from(trail.origin) for fix in part[1:] if fix.doubt < CLEAR_DOUBT]
    if not clear or max(clear) < _LEAST_TRAVEL_RADII or len(clear) < _LEAST_CLEAR_SHARE * (len(part) - 1):
        return []
    is_back = part[-1].radii_from(trail.origin) < LEFT_REST_RADII
    return [] if is_back and max(clear) < _FLICKER_RADII else part
