"""Detections joined from frame to frame, but only where no other reading is plausible. The flow decides the rest."""

import math
from collections.abc import Iterable, Iterator, Sequence

from cuelift.game.values import FASTEST_MM_S
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, SURE_DOUBT, Detection, Detections, Sight
from cuelift.tracking.fixes import MOVED_SD, SLOWING, STILL_S, STILL_SD, Fix
from cuelift.tracking.tracklets import Tracklet, tracklets_of

_GATE_SD, _GATE_SHARE_OF_STEP = 0.45 * RADIUS_SD, 0.08
_CLEAR_LEAD_SD = 0.2 * RADIUS_SD  # by which a match must beat its rival
_COASTING_SD = 0.7 * RADIUS_SD  # counts against a chain that was not in the last frame
_LATE_S, _PACE_SHARE = 0.035, 0.25  # a converted frame is up to this late, and a sliding ball loses this much speed
_PACING_S = 0.1
_ROLLING_COAST_S, _RESTING_COAST_S = 0.15, 1.0  # for which a chain waits for its next detection
_OTHER_COLOUR = 14.0  # of unlikeness, beyond each detection's own best, in the colour that suits both best
_TOUCH_RADII = 2.5
_STREAK_DOUBT = 2 * CLEAR_DOUBT
_LONGEST_BLUR_S = 1.0  # a ball that is fast enough to be a blur has met something by then
_FEWEST_SWAPPED, _SWAPPED_SHARE = 4, 0.6  # of the balls in view, go or come in one frame at a cut


class _Chain:
    __slots__ = ("calm", "fixes", "place", "step_s", "velocity")

    def __init__(self, fix: Fix) -> None:
        self.fixes, self.place, self.velocity = [fix], complex(*fix.mm), 0j
        self.calm = fix  # the first fix at its present place
        self.step_s = 0.0  # the longest that it has taken from one place to the next in this roll

    def extend(self, fix: Fix) -> None:
        earlier = next((it for it in reversed(self.fixes) if fix.t - it.t >= _PACING_S), self.fixes[0])
        since_s = max(earlier.t, min(earlier.last_t, fix.t - _PACING_S))
        self.fixes.append(fix)
        self.place = complex(*fix.mm)
        self.velocity = (self.place - complex(*earlier.mm)) / (fix.t - since_s)

    def miss_sd(self, detection: Detection, t: float) -> float:
        """How far the detection lies from where the chain leads; infinity if that is too far."""
        last, (xx, xy, yx, yy) = self.fixes[-1], detection.noise
        dx, dy = detection.mm[0] - self.place.real, detection.mm[1] - self.place.imag
        miss, gate_sd = complex(xx * dx + xy * dy, yx * dx + yy * dy), _GATE_SD
        if self.velocity and last.last_t - last.t < _PACING_S:
            vx, vy, elapsed_s = self.velocity.real, self.velocity.imag, t - last.t
            pace, slack_s = complex(xx * vx + xy * vy, yx * vx + yy * vy), _LATE_S + _PACE_SHARE * elapsed_s
            miss -= pace * min(max((miss / pace).real, elapsed_s - slack_s, 0), elapsed_s + slack_s)
            gate_sd += _GATE_SHARE_OF_STEP * abs(pace) * elapsed_s
        return abs(miss) if abs(miss) < gate_sd else math.inf

    @property
    def has_rested(self) -> bool:
        return self.fixes[-1].last_t - self.calm.t >= _PACING_S

    def has_lapsed(self, t: float) -> bool:
        return t - self.fixes[-1].last_t > (_RESTING_COAST_S if self.has_rested else _ROLLING_COAST_S)


class Chains:
    """Takes the frames of one camera in order. `moved_s` is when something plainly like a ball last moved.

    Until `may_creep_s` it may still be moving, too slowly for that to have shown.
    """

    def __init__(self) -> None:
        self.moved_s = self.may_creep_s = self._t = -math.inf
        self._vanished_s = -math.inf  # when a ball last went from plain view, as it does if it is struck into a blur
        self.speed_mm_s = 0.0  # of the fastest plain ball in the last frame
        self._all: list[_Chain] = []
        self._open: list[_Chain] = []
        self._seen: dict[int, _Chain] = {}  # in the last frame, by the serial of the detection

    def tracklets(self) -> list[Tracklet]:
        return [tracklet for chain in self._all for tracklet in tracklets_of(chain.fixes)]

    def take(self, frame: Detections) -> bool:
        """False, with nothing changed, if so many balls went or came at once that the video may have been cut."""
        t, seen = frame.t, self._seen
        carried = {it.serial: seen[it.serial] for it in frame.found if it.serial in seen}
        if fresh := [it for it in frame.found if it.serial not in seen]:
            taken, recent = set(carried.values()), set(seen.values())
            self._open = [it for it in self._open if it in recent or not it.has_lapsed(t)]
            free = [it for it in self._open if it not in taken]
            matches = dict(_safe_matches(fresh, free, self._t, t))
            lost = [it for it in free if it in recent and it not in matches.values()]
            matches = {it: chain for it, chain in matches.items() if not _may_have_hit(it, chain, recent)}
            new = [it for it in fresh if it not in matches]
            is_quiet = t - self.moved_s > STILL_S and t - self._vanished_s > _LONGEST_BLUR_S
            if seen and _may_be_cut(frame, lost, new, is_quiet=is_quiet):
                return False
            matches |= _first_steps(new, [it for it in lost if len(it.fixes) == 1], t)
            carried |= {it.serial: self._add(Fix(it, t, t), matches.get(it)) for it in fresh}
        if len(seen) > len(carried) or fresh:
            went = set(seen.values()).difference(carried.values())
            self._vanished_s = t if _gone(frame, went) else self._vanished_s
        for chain in carried.values():
            chain.fixes[-1].last_t = t
        self._seen, self._t = carried, t
        self._note_speed()
        return True

    def _note_speed(self) -> None:
        chains = self._seen.values()
        rolling = (it for it in chains if len(it.fixes) > 2 and it.calm.t == it.fixes[-1].last_t == self.moved_s)
        # A hit breaks the chains, and the new ones have no velocity yet, so the speed before it stands in.
        young = (it.fixes[0] for it in chains if self._t - it.fixes[0].t < _PACING_S)
        was_hit = self._t - self.moved_s < _PACING_S and any(it.detection.doubt < SURE_DOUBT for it in young)
        self.speed_mm_s = max((abs(it.velocity) for it in rolling), default=self.speed_mm_s * was_hit)

    def _add(self, fix: Fix, chain: _Chain | None) -> _Chain:
        if chain is None:
            self._all.append(chain := _Chain(fix))
            self._open.append(chain)
            return chain
        chain.extend(fix)
        if fix.sd_from(chain.calm) > STILL_SD:
            is_brisk, took_s = fix.t - chain.calm.last_t < STILL_S, fix.t - chain.calm.t
            is_plain = fix.detection.doubt < CLEAR_DOUBT and fix.sd_from(chain.fixes[0]) > MOVED_SD
            if is_brisk and is_plain:
                self.moved_s = fix.t
            # A ball that slows down takes a little longer over each step, however slowly the video plays.
            if is_plain and took_s < max(STILL_S, SLOWING * chain.step_s):
                chain.step_s = max(took_s, chain.step_s)
                self.may_creep_s = max(self.may_creep_s, fix.t + SLOWING * chain.step_s)
            else:
                chain.step_s = 0.0
            chain.calm = fix
        return chain


def _safe_matches(
    fresh: Sequence[Detection], free: Sequence[_Chain], last_s: float, t: float
) -> Iterator[tuple[Detection, _Chain]]:
    """The pairs in which each is by far the best for the other."""
    pairs = []
    for chain in free:
        last, reach_mm = chain.fixes[-1], 2 * abs(chain.velocity) * (t - chain.fixes[-1].last_t + _LATE_S)
        xx, xy, yx, yy = last.detection.noise
        reach_mm += _GATE_SD * math.hypot(xx, xy, yx, yy) / abs(xx * yy - xy * yx)
        for detection in fresh:
            if math.dist(detection.mm, last.mm) < reach_mm and (miss := chain.miss_sd(detection, t)) < math.inf:
                is_same = t - last.last_t < _ROLLING_COAST_S and detection.sd_from(last.detection) < STILL_SD
                if is_same or _are_alike(detection, last.detection):
                    pairs.append((miss + _COASTING_SD * (last.last_t < last_s), detection, chain))
    for miss, detection, chain in pairs:
        rivals = (other for other, one, its in pairs if (one is detection) != (its is chain))
        if min(rivals, default=math.inf) > miss + _CLEAR_LEAD_SD:
            yield detection, chain


def _first_steps(new: Sequence[Detection], lone: Sequence[_Chain], t: float) -> dict[Detection, _Chain]:
    """A thing that was seen once has no velocity yet. It goes on to a like thing, if no other is nearly as near."""
    pairs = [
        (apart_mm, detection, chain)
        for chain in lone
        for detection in new
        if (apart_mm := math.dist(detection.mm, (last := chain.fixes[0]).mm)) < FASTEST_MM_S * (t - last.t)
        if max(detection.doubt, last.detection.doubt) < _STREAK_DOUBT and _are_alike(detection, last.detection)
    ]
    return {
        detection: chain
        for apart_mm, detection, chain in pairs
        if all(other > 2 * apart_mm for other, one, its in pairs if (one is detection) != (its is chain))
    }


def _are_alike(one: Detection, other: Detection) -> bool:
    first, second = one.unlikeness.min(axis=0), other.unlikeness.min(axis=0)
    return bool((first + second).min() - first.min() - second.min() + abs(one.doubt - other.doubt) / 2 < _OTHER_COLOUR)


def _may_have_hit(detection: Detection, chain: _Chain, others: Iterable[_Chain]) -> bool:
    """Whether a ball lay in the way of this step, so that the detection may be that one."""
    step = complex(*detection.mm) - chain.place
    if detection.sd_from(chain.fixes[-1].detection) < RADIUS_SD / 2:
        return False
    xx, xy, yx, yy = detection.noise
    radius_mm = RADIUS_SD / math.hypot(xx, xy, yx, yy)
    for other in others:
        apart = other.place - chain.place
        apart -= step * min(max((apart / step).real, 0), 1)
        is_near = abs(apart) < _TOUCH_RADII * radius_mm + 2 * max(detection.sd_mm) and other is not chain
        in_picture = complex(xx * apart.real + xy * apart.imag, yx * apart.real + yy * apart.imag)
        if is_near and other.has_rested and abs(in_picture) < _TOUCH_RADII * RADIUS_SD:
            return True
    return False


def _gone(frame: Detections, lost: Iterable[_Chain]) -> list[Fix]:
    """Where plain balls lay, and nothing now hides that they do not."""
    rested = (it.fixes[-1] for it in lost if it.has_rested)
    return [it for it in rested if it.detection.doubt < SURE_DOUBT and frame.visibility.at(it.mm) is Sight.VISIBLE]


def _may_be_cut(frame: Detections, lost: Sequence[_Chain], new: Sequence[Detection], *, is_quiet: bool) -> bool:
    """Whether many balls went and came at once or, on a still table, more changed than one stroke can in a frame."""
    arrived = [it.mm for it in new if it.doubt < SURE_DOUBT]
    if not (arrived and (gone := _gone(frame, lost))):
        return False
    is_leap = any(all(math.dist(mm, it.mm) > FASTEST_MM_S * (frame.t - it.last_t) for it in gone) for mm in arrived)
    is_upheaval = len(gone) + len(arrived) >= max(_FEWEST_SWAPPED, len(frame.found) * _SWAPPED_SHARE)
    return is_upheaval or ((is_leap or len(arrived) > 1) and is_quiet and frame.visibility.is_whole)
