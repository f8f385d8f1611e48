"""The choices that can change an analysis."""

import hashlib
from dataclasses import dataclass

from cuelift.identity.prototypes import Prototypes

METHODS = ("assignment", "appearance", "classical")


@dataclass(frozen=True)
class Settings:
    method: str = "assignment"
    every_frame: bool = False
    prototypes: Prototypes | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"method must be one of {', '.join(METHODS)}, not {self.method!r}")

    def fingerprint(self) -> str:
        """Equal for settings that give equal results."""
        return hashlib.sha256(repr((self.method, self.every_frame, self.prototypes)).encode()).hexdigest()[:16]
