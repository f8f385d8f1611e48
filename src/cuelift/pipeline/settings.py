"""The choices that can change an analysis."""

import hashlib
from dataclasses import dataclass

from cuelift.baselines.methods import check_method
from cuelift.identity.prototypes import Prototypes


@dataclass(frozen=True)
class Settings:
    method: str = "assignment"
    every_frame: bool = False
    prototypes: Prototypes | None = None

    def __post_init__(self) -> None:
        check_method(self.method)
        if self.method == "classical" and self.prototypes:
            raise ValueError("the classical method has fixed colours, so it takes no prototypes")

    def fingerprint(self) -> str:
        """Equal for settings that give equal results."""
        return hashlib.sha256(repr((self.method, self.every_frame, self.prototypes)).encode()).hexdigest()[:16]
