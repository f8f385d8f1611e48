"""Single shots of the kinds that mislead a tracker, shown as directors show them. The tracker is fitted on these."""

from collections.abc import Callable
from dataclasses import replace

from cuelift.synthetic import layouts, player
from cuelift.synthetic.layouts import CUE_BALL, REDS
from cuelift.synthetic.match import Match
from cuelift.synthetic.mounts import Pan, floor_lens, framing, places
from cuelift.synthetic.physics import Jump, Motion, simulate
from cuelift.synthetic.shooting import cut_from_floor, floor_view
from cuelift.synthetic.truth import Played
from cuelift.synthetic.venue import Size, close_up

_TRIES = 300
_POWER_MM_S = (3500, 6000)
_JUMP_MM = (25, 110)


def _pot(match: Match) -> Motion | None:
    return player.pot(match.positions, match.balls_on, match.random, with_side=True, tries=4, table=match.table)


def _miss(match: Match) -> Motion | None:
    return player.miss(match.positions, match.balls_on, match.random, table=match.table)


def _safety(match: Match) -> Motion | None:
    return player.safety(match.positions, match.balls_on, match.random, table=match.table)


def _rattle(match: Match) -> Motion | None:
    return player.find_rattle(match.positions, match.balls_on, match.random, _TRIES, table=match.table)


def _power(match: Match) -> Motion | None:
    """The line of a pot, struck so hard that the balls blur."""
    if not (gentle := _pot(match)):
        return None
    velocity = gentle.stroke.velocity_mm_s
    harder = velocity / abs(velocity) * match.random.uniform(*_POWER_MM_S)
    return simulate(match.positions, replace(gentle.stroke, velocity_mm_s=harder), table=match.table)


def _jump(match: Match) -> Motion | None:
    """A ball leaves the cloth as it comes off a cushion or a jaw."""
    motion = _rattle(match) if match.random.random() < 0.5 else _power(match)
    bounce = next((it for it in motion.contacts if it.kind in ("jaw", "cushion")), None) if motion else None
    if not (motion and bounce):
        return None
    return replace(motion, jumps=(Jump(bounce.ball, bounce.time_s, match.random.uniform(*_JUMP_MM)),))


def _on_main(match: Match, played: Played) -> None:
    """The director leaves the main camera on air."""


def _floor_strike(match: Match, played: Played) -> None:
    cut_from_floor(match, played, 0)


def _behind_pocket(match: Match, played: Played) -> None:
    """The camera behind the pocket stays on while the object ball runs in under the near cushion."""
    motion, random = played.motion, match.random
    arrival = next((it for it in motion.contacts if it.kind in ("jaw", "pocket")), None)
    until_s = (arrival.time_s if arrival else 1.0) + random.uniform(0.1, 1.5)
    match.cut(framing(floor_view(match, played), places(motion, random.uniform(0.3, 1.0))), 0)
    match.cut(None, played.start_s + until_s)


def _pan(match: Match, played: Played) -> None:
    lens, motion = floor_view(match, played), played.motion
    tight = framing(replace(lens, zoom=lens.zoom * 1.3), places(motion, 0.2))
    match.cut(Pan(tight, framing(lens, places(motion, 2.0)), played.start_s - 0.3, 1.6), 0)
    match.cut(None, played.start_s + match.random.uniform(1.0, 3.0))


def _floor_ending(match: Match, played: Played) -> None:
    """The strike is on the main camera, and a floor camera shows some of what follows."""
    lens = floor_lens(match.venue.seed, played.motion.after.get(CUE_BALL), table=match.table)
    match.cut(lens, played.start_s + match.random.uniform(0.2, 1.2))
    match.cut(None, played.start_s + match.random.uniform(2.0, 4.0))


def _close_up(match: Match, played: Played) -> None:
    """A picture too tight to measure takes the strike, or the middle of the shot."""
    from_s = match.random.choice((-1.0, 0.3, 0.8))
    match.cut(close_up(played.motion.before[CUE_BALL], table=match.table), played.start_s + from_s)
    match.cut(None, played.start_s + max(from_s, 0) + match.random.uniform(0.4, 2.5))


# Their numbers have no common factor, so consecutive seeds go through every pair.
_STROKES: tuple[Callable[[Match], Motion | None], ...] = (_pot, _rattle, _power, _safety, _pot, _jump, _miss)
_DIRECTIONS = (_behind_pocket, _floor_strike, _close_up, _pan, _on_main, _floor_ending)


def stage_hard_shot(seed: int, size: Size = (960, 540)) -> Match:
    """One fair stroke. The frame rate, the layout and the ball on vary too."""
    match = Match(seed, size, fps=(25.0, 30.0)[seed // len(_DIRECTIONS) % 2])
    match.referee.after_red = match.random.random() < 0.4
    while True:
        match.positions = _layout(match)
        motion = _STROKES[seed % len(_STROKES)](match)
        potted = {pot.ball for pot in motion.pots} if motion else set()
        if (
            motion
            and player.is_fair(motion, match.balls_on)
            and potted <= {motion.first_hit and motion.first_hit.other}
        ):
            break
    played = match.play(motion)
    _DIRECTIONS[seed % len(_DIRECTIONS)](match, played)
    match.wait(max(played.start_s + 5.0 - match.now_s, 0.6))
    return match


def _layout(match: Match) -> layouts.Positions:
    """Scattered reds, or what a break-off leaves of the pack."""
    if match.random.random() < 0.5:
        return layouts.scattered(match.random, reds=match.random.randint(2, 10), table=match.table)
    loose = layouts.scattered(match.random, reds=3, table=match.table)
    pack = player.break_off(layouts.rack(table=match.table), match.random, table=match.table).after
    return loose | {ball: pack[ball] for ball in REDS[3:] if layouts.is_free(pack[ball], loose, match.table)}
