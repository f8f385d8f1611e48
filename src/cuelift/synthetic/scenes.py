"""Ready-made scripts, each of one thing that broadcasts do."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cuelift.synthetic import layouts, player
from cuelift.synthetic.bar_styles import BAR_STYLES
from cuelift.synthetic.contest import MISHAPS, find_foul, play_foul, play_frame, play_free_ball
from cuelift.synthetic.layouts import COLOUR_BALLS, CUE_BALL, REDS
from cuelift.synthetic.match import Match
from cuelift.synthetic.mounts import HandHeld, Pan, floor_lens, framing, phone_lens, places
from cuelift.synthetic.physics import Motion
from cuelift.synthetic.shooting import SEAT, cut_away, cut_from_floor, floor_view, show_opponent
from cuelift.synthetic.truth import Played, Truth
from cuelift.synthetic.venue import Lens, Size, Venue, close_up, make_venue, portrait

_MOST_STROKES = 90


def _pot(match: Match, with_side: bool = False) -> Played:
    """Play a pot. Before the first stroke, the balls are laid out afresh until one is on."""
    while (
        not (motion := player.pot(match.positions, match.balls_on, match.random, with_side, table=match.table))
        and match.now_s == 0
    ):
        match.positions = layouts.scattered(match.random, reds=6, table=match.table)
    if match.now_s == 0:
        match.wait(0.6)
    return match.play(motion)


def _one_pot(match: Match) -> None:
    _pot(match)


def _break_off(match: Match, reds: int = 15) -> None:
    match.positions = layouts.rack(reds, table=match.table)
    match.wait(1.0)
    match.play(player.break_off(match.positions, match.random, table=match.table))


def _demo(match: Match) -> None:
    """A red, a colour and its re-spot, and a red that the director cuts away from."""
    _pot(match)
    _pot(match)
    match.respot()
    cut_away(match, _pot(match))


def _mid_shot_cut(match: Match) -> None:
    cut_away(match, _pot(match))


def _late_join(match: Match) -> None:
    """The strike is shown from the floor, and the main camera joins while the balls run."""
    played = _pot(match)
    match.cut(close_up(played.motion.before[CUE_BALL], table=match.table), played.start_s - 1.0)
    match.cut(None, played.start_s + 0.5)


def _off_camera(match: Match) -> None:
    """The second of three shots is not shown at all."""
    _pot(match)
    match.cut(portrait(SEAT, table=match.table))
    match.play(player.safety(match.positions, match.balls_on, match.random, table=match.table))
    match.cut()
    match.wait(1.0)
    _pot(match)


def _between_shots(interlude: Callable[[Match], None]) -> Callable[[Match], None]:
    def scene(match: Match) -> None:
        _pot(match)
        interlude(match)
        _pot(match)

    return scene


def _nudge(match: Match) -> None:
    for share in (0.3, 0.7, 1.0):
        match.cut(match.venue.lens.nudged(35 * share, 50 * share, 1 - 0.025 * share))
        match.wait(0.08)
    match.wait(1.0)


def _jump(match: Match) -> None:
    match.jump(
        make_venue(match.venue.seed + 1, table=match.table), layouts.scattered(match.random, reds=9, table=match.table)
    )
    match.wait(1.0)


def _respot(match: Match) -> None:
    _pot(match)
    _pot(match)
    match.respot()
    _pot(match)


def _in_off(match: Match) -> None:
    match.wait(0.6)
    match.play(player.in_off(match.positions, match.balls_on, match.random, table=match.table))
    match.respot()
    _pot(match)


def _rattle(match: Match) -> None:
    while not player.pot(match.positions, match.balls_on, match.random, table=match.table):
        match.positions = layouts.scattered(match.random, reds=6, table=match.table)
    match.wait(0.6)
    match.play(player.rattle(match.positions, match.balls_on, match.random, table=match.table))


def _last_black(match: Match) -> layouts.Positions:
    black = COLOUR_BALLS[-1]
    return {CUE_BALL: layouts.scaled(-330 - 1150j, match.table), black: layouts.spots(match.table)[black]}


def _racking(match: Match) -> None:
    """The last black of one frame, the referee's work, and the next break-off."""
    match.positions = _last_black(match)
    _pot(match)
    match.rack()
    match.wait(1.0)
    match.play(player.break_off(match.positions, match.random, table=match.table))


def _full_frame(match: Match) -> None:
    """From the break-off to the last black, with re-spots, cuts, a dissolve and two replays."""
    _break_off(match)
    while match.balls_on:
        number = len(match.strokes)
        if number > _MOST_STROKES:
            raise LookupError(f"the frame is not over after {_MOST_STROKES} strokes")
        played = match.play()
        if number % 9 == 4:
            cut_away(match, played)
        elif number in (7, 20):
            match.replay(played, speed=0.5 if number == 7 else 1.0)
        elif number % 12 == 11:
            show_opponent(match, 1.5, "dissolve" if any(ball in REDS for ball in match.positions) else "cut")
        match.respot()


SCENES: dict[str, Callable[[Match], None]] = {
    "pot": _one_pot,
    "break-off": _break_off,
    "demo": _demo,
    "cut-away": _mid_shot_cut,
    "late-join": _late_join,
    "off-camera": _off_camera,
    "dissolve": _between_shots(lambda match: show_opponent(match, 1.5, "dissolve")),
    "wipe": _between_shots(lambda match: show_opponent(match, 1.5, "wipe")),
    "nudge": _between_shots(_nudge),
    "slow-replay": _between_shots(lambda match: match.replay(match.strokes[-1], speed=0.4)),
    "replay": _between_shots(lambda match: match.replay(match.strokes[-1], transition="cut")),
    "respot": _respot,
    "cleaning": _between_shots(Match.clean),
    "in-off": _in_off,
    "racking": _racking,
    "rattle": _rattle,
    "long-wait": _between_shots(lambda match: match.wait(45)),
    "jump": _between_shots(_jump),
    "full-frame": _full_frame,
}


def _floor_strike(match: Match) -> None:
    cut_from_floor(match, _pot(match), 0)


def _floor_pot(match: Match) -> None:
    """The strike is on the main camera, and all that follows on the floor's."""
    played = _pot(match)
    match.cut(framing(floor_view(match, played), places(played.motion)), played.start_s + 0.3)
    match.wait(0.5)
    match.cut()
    match.wait(1.0)


def _floor_replay(match: Match) -> None:
    """A pot, the same again at half speed from a floor camera, and the next pot."""
    played = _pot(match)
    match.replay(played, 0.5, "cut", framing(floor_view(match, played), places(played.motion)))
    _pot(match)


def _unseen_pot(match: Match) -> None:
    """One floor camera throughout, and the red runs out of its picture on the way to the pocket."""
    while True:
        motion = player.pot(match.positions, match.balls_on, match.random, table=match.table)
        if motion and (lens := _blind_to_the_pot(match, motion)):
            break
        match.positions = layouts.scattered(match.random, reds=6, table=match.table)
    match.cut(lens)
    match.wait(0.6)
    match.play(motion)


def _blind_to_the_pot(match: Match, motion: Motion) -> Lens | None:
    """A floor camera that shows the strike and the hit, with the pocket well outside its picture."""
    gone, shown = motion.pots[0].at, places(motion, motion.contacts[0].time_s)
    for pocket in match.table.pockets_mm:
        lens = framing(floor_lens(match.venue.seed, shown[0], pocket, table=match.table), shown)
        across = lens.camera(match.size).ball_px((gone.real, gone.imag))[0] / match.size[0]
        if abs(across - 0.5) > 0.7:
            return lens
    return None


def _pan(match: Match) -> None:
    """After the whole table, a tripod starts tight on the cue ball, and pans and widens as the balls run."""
    played = _pot(match)
    lens = floor_view(match, played)
    tight = framing(replace(lens, zoom=lens.zoom * 1.3), places(played.motion, 0.3))
    match.cut(Pan(tight, framing(lens.nudged(0, 0, 0.9), places(played.motion)), played.start_s - 0.8, 1.6), 1.0)


def _hand_held(distortion: float) -> Callable[[Match], None]:
    def scene(match: Match) -> None:
        played = _pot(match)
        lens = framing(phone_lens(match.venue.seed, distortion, table=match.table), places(played.motion))
        match.cut(HandHeld(lens, match.venue.seed), 0)

    return scene


def _side_spin(match: Match) -> None:
    """Right-hand side and then left, each on to a ball and round the cushions."""

    def shows(side: float, motion: Motion) -> bool:
        cushions = sum((contact.kind, contact.ball) == ("cushion", CUE_BALL) for contact in motion.contacts)
        return side * (motion.stroke.side or 0) > 0.5 and cushions >= 2 and not motion.pots

    match.wait(0.6)
    for side in (1, -1):
        strokes = player.hits(match.positions, match.balls_on, match.random, with_side=True, table=match.table)
        match.play(next(motion for motion in strokes if shows(side, motion) and player.is_fair(motion, match.balls_on)))


def _mishap(match: Match, mishap: str) -> None:
    """A foul, what the referee does about it, and the next stroke."""
    while not (motion := find_foul(match, mishap)):
        match.positions = layouts.scattered(match.random, reds=2, table=match.table)
    match.wait(0.6)
    play_foul(match, motion, mishap)
    match.respot()
    if not (match.referee.allows_free_ball(match.positions, match.table) and play_free_ball(match)):
        match.play()


def _spot_taken(match: Match) -> None:
    """A red covers the pink's spot, so the potted pink goes on the black's, while the director looks away."""
    *_, pink, black = COLOUR_BALLS
    spots = layouts.spots()
    reds = {REDS[0]: 640 - 1540j, REDS[1]: spots[pink] + 20, REDS[2]: -500 + 400j}
    layout = {**spots, **reds, CUE_BALL: 330 - 1230j, pink: -560 - 1440j, black: 600 + 500j}
    match.start_from({ball: layouts.scaled(at, match.table) for ball, at in layout.items()}, (20, 31))
    match.wait(0.6)
    match.play(player.pot(match.positions, [REDS[0]], match.random, table=match.table))
    match.play(player.pot(match.positions, [pink], match.random, table=match.table))
    match.cut(portrait(SEAT, table=match.table))
    match.respot()
    match.cut()
    match.wait(1.0)
    match.play()


def _respotted_black(match: Match) -> None:
    match.start_from(_last_black(match), (48, 55))
    _pot(match)
    match.respot()
    while match.referee.winner is None:
        match.play()
    match.wait(2.5)


def _showcase(match: Match) -> None:
    """A red that is struck on the floor camera, a missed colour, and the other player's red."""
    cut_from_floor(match, _pot(match, with_side=True), 1.0)
    missed = player.miss(match.positions, match.balls_on, match.random, table=match.table)
    is_fair = missed and player.is_fair(missed, match.balls_on)
    match.play(missed if is_fair else player.safety(match.positions, match.balls_on, match.random, table=match.table))
    _pot(match, with_side=True)
    match.wait(1.0)


ANY_CAMERA_SCENES: dict[str, Callable[[Match], None]] = {
    "floor-strike": _floor_strike,
    "floor-pot": _floor_pot,
    "floor-replay": _floor_replay,
    "unseen-pot": _unseen_pot,
    "pan": _pan,
    "hand-held": _hand_held(0.0),
    "wide-angle": _hand_held(-0.08),
}
RULE_SCENES: dict[str, Callable[[Match], None]] = {
    **{mishap: partial(_mishap, mishap=mishap) for mishap in MISHAPS if mishap not in SCENES},
    "spot-taken": _spot_taken,
    "respotted-black": _respotted_black,
}
OTHER_SCENES: dict[str, Callable[[Match], None]] = {
    "showcase": _showcase,
    "side-spin": _side_spin,
    "six-reds": partial(_break_off, reds=6),
    "ten-reds": partial(_break_off, reds=10),
}


def stage_scene(
    name: str, seed: int = 0, size: Size = (1280, 720), fps: float = 25.0, venue: Venue | None = None
) -> Match:
    """One of the scenes, ready to `film` or to give its `truth`."""
    match = Match(seed, size, fps, venue)
    (SCENES | ANY_CAMERA_SCENES | RULE_SCENES | OTHER_SCENES)[name](match)
    match.wait(0.6)
    return match


def stage_frame(
    seed: int = 0, size: Size = (1280, 720), fps: float = 25.0, reds: int = 15, floor_cameras: bool = True
) -> Match:
    """A whole frame. Seeds take the score bar's styles in turn, and every fourth makes for a re-spotted black."""
    styles = list(BAR_STYLES)
    match = Match(seed, size, fps, replace(make_venue(seed), bar_style=styles[seed % len(styles)]))
    play_frame(match, reds, tied=seed % 4 == 3, floor_cameras=floor_cameras)
    return match


def film_scene(
    name: str,
    path: str | os.PathLike[str],
    seed: int = 0,
    size: Size = (1280, 720),
    fps: float = 25.0,
    venue: Venue | None = None,
) -> Truth:
    """Write one of the scenes as an H.264 video."""
    return stage_scene(name, seed, size, fps, venue).film(path)
