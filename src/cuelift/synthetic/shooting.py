"""A director's stock cuts."""

from cuelift.synthetic.broadcast import Transition
from cuelift.synthetic.figures import SKIN, reaching
from cuelift.synthetic.layouts import CUE_BALL
from cuelift.synthetic.match import Match
from cuelift.synthetic.mounts import floor_lens, framing, places
from cuelift.synthetic.truth import Played
from cuelift.synthetic.venue import Lens, close_up, portrait

SEAT = 2300 + 600j  # where the other player waits


def cut_away(match: Match, played: Played, transition: Transition = "cut") -> None:
    """Leave for a close-up of the action in mid-shot, and come back once it is over."""
    subject = played.motion.pots[0].at * 0.85 if played.motion.pots else played.motion.after[CUE_BALL]
    match.cut(close_up(subject, table=match.table), played.start_s + min(0.6, played.motion.duration_s / 3), transition)
    match.cut(transition=transition)
    match.wait(1.5)


def show_opponent(match: Match, seconds: float, transition: Transition = "cut") -> None:
    match.cut(portrait(SEAT, table=match.table), transition=transition)
    match.wait(seconds, reaching(SEAT, SEAT - 300, 250, SKIN, match.venue.sleeve))
    match.cut(transition=transition)
    match.wait(1.0)


def floor_view(match: Match, played: Played) -> Lens:
    """From behind the pocket that a ball goes into, looking at the player."""
    pocket = str(played.motion.pots[0].other) if played.motion.pots else None
    return floor_lens(match.venue.seed, played.motion.before[CUE_BALL], pocket, table=match.table)


def cut_from_floor(match: Match, played: Played, from_s: float) -> None:
    """Show the strike and the first hit from the floor, and the rest on the main camera."""
    hit, lens = played.motion.first_hit, floor_view(match, played)
    until_s = (hit.time_s if hit else 0) + 0.3
    match.cut(framing(lens, places(played.motion, until_s)), from_s)
    match.cut(None, played.start_s + until_s)
