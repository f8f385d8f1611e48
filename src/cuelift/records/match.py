"""The match: the score bar, fouls, breaks and frames of play."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class ScoreBar:
    """What the broadcaster shows, left first. A field that cannot be read is None."""

    players: tuple[str, str] | None
    points: tuple[int, int] | None
    frames: tuple[int, int] | None
    best_of: int | None
    at_table: int | None  # 0 for the left player, 1 for the right

    def to_dict(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}


@dataclass(frozen=True)
class Foul:
    kind: str  # in-off, no-hit, wrong-ball-hit, wrong-ball-potted, or unseen if the pictures do not show why
    points: int | None  # None if it depends on which colour was nominated, and no score bar tells


@dataclass(frozen=True)
class Break:
    """The scoring shots of one visit to the table."""

    frame_of_play: int
    player: str | None
    first_shot: int
    last_shot: int
    points: int

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class FrameOfPlay:
    """One frame of the match, as far as the video shows it. Pairs are in the score bar's order."""

    first_shot: int
    last_shot: int
    players: tuple[str, str] | None
    points: tuple[int, int] | None  # after its last shot
    winner: str | None
    match_frame: int | None = None  # its number in the match, from 1, if the score bar shows the frames won

    def to_dict(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}
