"""A whole frame between two players who miss, play safe and foul, as a director would show it."""

from collections.abc import Callable
from itertools import product

from cuelift.synthetic import layouts, player
from cuelift.synthetic.layouts import COLOUR_BALLS, CUE_BALL, REDS
from cuelift.synthetic.match import Match
from cuelift.synthetic.physics import Motion
from cuelift.synthetic.referee import VALUE_OF, is_snookered
from cuelift.synthetic.shooting import cut_away, cut_from_floor, show_opponent

MISHAPS = ("in-off", "no-hit", "wrong-ball-hit", "wrong-ball-potted", "replaced", "free-ball")

_MOST_STROKES = 250
_MISS_SHARE, _MISHAP_SHARE = 0.13, 0.12  # of the strokes
_POT_TRIES, _HIT_TRIES, _FOUL_TRIES = 6, 60, 80
_MOST_REPLACED = 3  # balls, so that the referee is not all day about it
_LAST_LOOK_S = 3.0  # the director stays until the bar has caught up

_Wish = Callable[[Motion], bool]


def _hit(motion: Motion) -> int | None:
    return int(motion.first_hit.other) if motion.first_hit else None


def find_foul(match: Match, mishap: str, tries: int = _FOUL_TRIES) -> Motion | None:
    """A stroke that commits one of `MISHAPS`."""
    on = match.balls_on
    others = [ball for ball in match.positions if ball not in (CUE_BALL, *on)]

    def misses(motion: Motion) -> bool:
        return _hit(motion) not in on and not motion.pots

    def potted(motion: Motion) -> list[int]:
        return [pot.ball for pot in motion.pots] if _hit(motion) in on else []

    # What is aimed at, how far astray in ball widths, how hard, and what must come of it.
    plans: dict[str, tuple[list[int], float, tuple[float, float], _Wish]] = {
        "in-off": (on, 0.9, (1200, 2400), lambda it: CUE_BALL in potted(it)),
        "no-hit": (on, 4, (700, 1400), lambda it: misses(it) and _hit(it) is None),
        "wrong-ball-hit": (others, 0.9, (800, 1600), lambda it: misses(it) and _hit(it) is not None),
        "wrong-ball-potted": (on, 0.9, (2400, 3800), lambda it: any(ball in others for ball in potted(it))),
        "replaced": (on, 4, (700, 1400), lambda it: misses(it) and len(it.paths) <= _MOST_REPLACED),
        "free-ball": (others, 3, (600, 1500), lambda it: misses(it) and is_snookered(it.after, match.table)),
    }
    targets, astray, speeds, wish = plans[mishap]
    if not others:  # a foul would end the frame
        return None
    return player.first(
        player.hits(match.positions, targets, match.random, True, astray, speeds, table=match.table), wish, tries
    )


def play_foul(match: Match, motion: Motion, mishap: str) -> None:
    match.play(motion, nominated=match.random.choice(match.balls_on))
    if mishap == "replaced":
        match.replace_balls()
    elif mishap == "wrong-ball-hit" and match.random.random() < 0.4:
        match.play_again()


def _pot(match: Match, targets: list[int]) -> Motion | None:
    return player.pot(match.positions, targets, match.random, with_side=True, tries=_POT_TRIES, table=match.table)


def _safety(match: Match, targets: list[int], may_snooker: bool = True) -> Motion | None:
    def is_safe(motion: Motion) -> bool:
        return (
            _hit(motion) in targets and not motion.pots and (may_snooker or not is_snookered(motion.after, match.table))
        )

    return player.first(
        player.hits(match.positions, targets, match.random, True, table=match.table), is_safe, _HIT_TRIES
    )


def play_free_ball(match: Match) -> bool:
    """Pot a colour as the free ball, or play safe off one without snookering behind it, if either can be done."""
    colours = [ball for ball in COLOUR_BALLS if ball in match.positions and ball not in match.balls_on]
    motion = _pot(match, colours) or _safety(match, colours, may_snooker=False)
    if motion:
        match.play(motion, nominated=_hit(motion))
    return bool(motion)


def _play_ordinary(match: Match, may_pot: bool, may_miss: bool) -> None:
    on, random, spots = match.balls_on, match.random, layouts.spots(match.table)
    # A colour whose spot is taken is the more telling one to pot.
    covered = [
        ball for ball in on if ball in spots and not layouts.is_free(spots[ball], _without(match, ball), match.table)
    ]
    motion = None
    if may_pot and may_miss and random.random() < _MISS_SHARE:
        motion = player.miss(match.positions, on, random, table=match.table)
    elif may_pot:
        motion = _pot(match, covered) or _pot(match, on)
    match.play(motion or _safety(match, on) or next(player.hits(match.positions, on, random, True, table=match.table)))


def _without(match: Match, ball: int) -> layouts.Positions:
    return {other: at for other, at in match.positions.items() if other != ball}


def _play_for_a_tie(match: Match) -> None:
    """The leader holds back while there are reds, and then each takes only colours that can still level the scores."""
    referee = match.referee
    lead = referee.points[referee.striker] - referee.points[1 - referee.striker]
    if referee.after_red or any(ball in match.positions for ball in REDS):
        _play_ordinary(match, may_pot=lead < 8 or referee.after_red, may_miss=False)
        return
    values = [VALUE_OF[ball] for ball in COLOUR_BALLS if ball in match.positions]
    shares = [gains for gains in product(*((value, -value) for value in values)) if lead + sum(gains) == 0]
    if not shares and lead >= 0 and (motion := find_foul(match, "wrong-ball-hit")):
        match.play(motion)
    else:
        _play_ordinary(match, any(gains[0] > 0 for gains in shares) or (len(values) == 1 and not shares), False)


def _direct(match: Match, floor_cameras: bool) -> None:
    """Now and then, show the stroke just played otherwise than on the main camera alone."""
    played, luck = match.strokes[-1], match.random.random()
    if luck < 0.08:
        cut_away(match, played)
    elif luck < 0.13:
        match.replay(played, speed=match.random.choice((0.5, 1.0)))
    elif luck < 0.19:
        show_opponent(match, 1.5, "dissolve" if luck < 0.16 else "cut")
    elif luck < 0.3 and floor_cameras:
        cut_from_floor(match, played, played.start_s - 1.2)


def play_frame(match: Match, reds: int = 15, tied: bool = False, floor_cameras: bool = True) -> None:
    """From the break-off to the end. If `tied`, the players make for a re-spotted black."""
    match.positions = layouts.rack(reds, table=match.table)
    match.wait(1.0)
    match.play(player.break_off(match.positions, match.random, with_side=True, table=match.table))
    mishaps = match.random.sample(MISHAPS, len(MISHAPS))
    for _ in range(_MOST_STROKES):
        if match.referee.winner is not None:
            match.wait(_LAST_LOOK_S)
            return
        match.respot()
        if match.referee.allows_free_ball(match.positions, match.table) and play_free_ball(match):
            continue
        if mishaps and match.random.random() < _MISHAP_SHARE:
            mishap = mishaps.pop(0)
            if motion := find_foul(match, mishap):
                play_foul(match, motion, mishap)
                continue
            mishaps.append(mishap)
        if tied:
            _play_for_a_tie(match)
        else:
            _play_ordinary(match, may_pot=True, may_miss=True)
        _direct(match, floor_cameras)
    raise LookupError(f"the frame is not over after {_MOST_STROKES} strokes")
