"""What `identify` finds in one picture."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.identity.prototypes import Prototypes
from cuelift.records.diagram import table_svg
from cuelift.records.match import ScoreBar
from cuelift.records.shots import Ball, Pair, rounded


@dataclass(frozen=True)
class CueBall:
    px: Pair
    mm: Pair
    margin: float | None  # the runner-up's incremental cost less its own; None without a runner-up
    sd_mm: Pair | None = None  # the standard deviations of x and y

    def to_dict(self) -> dict[str, Any]:
        margin = None if self.margin is None else round(self.margin, 2)
        return {"px": rounded(self.px, 2), "mm": rounded(self.mm, 1), "margin": margin, "sd_mm": rounded(self.sd_mm, 1)}


@dataclass(frozen=True)
class Candidate:
    """Something that may be a ball, with the weighted terms of its cost as `nearest`.

    `nearest` is its colour or, if it was rejected, the colour that it would have been cheapest as.
    """

    px: Pair
    mm: Pair
    radius_px: float
    colour: str | None
    nearest: str
    colour_cost: float
    spot_cost: float
    shape_cost: float
    isolation_cost: float
    incremental_cost: float  # of making it the cue ball

    def to_dict(self) -> dict[str, Any]:
        figures = {name: round(value, 2) for name, value in vars(self).items() if isinstance(value, float)}
        return {**vars(self), **figures, "px": rounded(self.px, 2), "mm": rounded(self.mm, 1)}


@dataclass(frozen=True, eq=False)
class Layout:
    """The balls in one picture. Without a table, `camera` and `cue_ball` are None and `reason` says why."""

    camera: Floats | None = None  # 3 x 4, from table millimetres to pixels
    cue_ball: CueBall | None = None
    balls: tuple[Ball, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    costs: Floats = field(default_factory=lambda: np.zeros((0, len(COLOURS))))  # a row a candidate, white to black
    prototypes: Prototypes | None = None  # the match's own, if this is a picture of the rack
    reason: str | None = None
    score_bar: ScoreBar | None = None
    table: Table = field(default=SNOOKER.table, repr=False)
    _with_score_bar: bool = field(default=False, repr=False)  # it was sought, so None means that there is none

    def _repr_svg_(self) -> str | None:
        return None if self.camera is None else table_svg(self.table, self.balls)

    def to_dict(self) -> dict[str, Any]:
        """The JSON line of `cuelift identify --json`, less its source."""
        return {
            "camera": None if self.camera is None else self.camera.tolist(),
            "table": self.table.to_dict(),
            "cue_ball": self.cue_ball and self.cue_ball.to_dict(),
            "balls": [ball.to_dict() for ball in self.balls],
            **({"reason": self.reason} if self.reason else {}),
            **({"score_bar": self.score_bar and self.score_bar.to_dict()} if self._with_score_bar else {}),
        }
