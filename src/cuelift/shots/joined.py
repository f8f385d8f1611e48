"""A shot as it is put together from what was seen of it, before the physics and the rules have their say."""

from dataclasses import dataclass
from typing import NamedTuple

from cuelift.game.values import Game
from cuelift.records.shots import Ball, Pot
from cuelift.records.trace import Decision
from cuelift.shots.first_hit import Hit
from cuelift.shots.paths import Path
from cuelift.tracking.detections import Visibility


class Rival(NamedTuple):
    """Another story of a shot. Its pots and first hit are the shot's own if the doubt lies elsewhere."""

    cost: float  # beyond that of the best story, in nats
    pots: tuple[Pot, ...]
    hit: Hit
    doubt: str  # in words, for a warning


@dataclass(eq=False)
class JoinedShot:
    game: Game
    start_s: float
    end_s: float
    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    untouched: tuple[Ball, ...]
    paths: list[Path]  # the cue ball's first
    pots: list[tuple[Pot, Path | None]]  # with the path, if it was seen to drop
    hits: list[Hit]  # the likeliest first hit on each colour, likeliest first
    strike_seen: bool
    strike_hidden_s: float  # how long before its path begins the cue ball may have been struck
    at_rest: bool
    is_whole: bool  # every ball that moved was in the picture throughout
    visibility: Visibility  # at its end
    rivals: tuple[Rival, ...] = ()
    decisions: tuple[Decision, ...] = ()
    pots_known: bool = True
    frame_of_play: int = 0
