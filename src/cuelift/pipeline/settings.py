"""The choices that can change a result."""

import hashlib
from dataclasses import dataclass, field

from cuelift.arrays import Floats
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Game
from cuelift.identity.costs import Constants
from cuelift.identity.decision import Decider, Decision, decide
from cuelift.identity.prototypes import Prototypes

CAMERAS = ("all", "whole")


@dataclass(frozen=True)
class Settings:
    method: str = "assignment"
    every_frame: bool = False
    prototypes: Prototypes | None = None
    cameras: str = "all"
    score_bar: bool = True
    game: Game = SNOOKER
    explain: bool = False  # it adds the trace, and changes nothing else
    # Users do not choose the rest; a baseline or the evaluation does.
    constants: Constants = field(default_factory=Constants)
    decide: Decider = decide

    def __post_init__(self) -> None:
        if self.cameras not in CAMERAS:
            raise ValueError(f"cameras must be one of {', '.join(CAMERAS)}, not {self.cameras!r}")

    def decision(self, costs: Floats) -> Decision:
        return self.decide(costs, self.constants, self.game.inventory)

    def fingerprint(self) -> str:
        """Equal for the users' choices that give equal results."""
        # Defaults that came later add nothing, so that a store made before them still holds its videos.
        later = () if self.cameras == "all" and self.score_bar else (self.cameras, self.score_bar)
        table = () if self.game.table == SNOOKER.table else self.game.table.to_dict().values()
        chosen = (self.method, self.every_frame, self.prototypes, *later, *table)
        return hashlib.sha256(repr(chosen).encode()).hexdigest()[:16]
