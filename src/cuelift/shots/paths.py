"""The stretch of a ball's fixes in which it moved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cuelift.tracking.fixes import Fix, velocity_at


@dataclass(frozen=True, eq=False)
class Path:
    """From the last fix where the ball lay, or the first that there is, to the first where it stopped, or the last."""

    colour: str
    fixes: Sequence[Fix]
    at_rest: bool

    @property
    def start_s(self) -> float:
        """If it was hidden as it set off, its speed afterwards dates that."""
        first, *later = self.fixes
        speed = math.hypot(*velocity_at(later, end=False)) if len(later) > 1 else 0.0
        return max(first.last_t, later[0].t - later[0].mm_from(first) / speed) if speed else first.last_t

    @property
    def end_s(self) -> float:
        return max(self.fixes[-1].t if self.at_rest else self.fixes[-1].last_t, self.fixes[0].last_t)

    def since(self, t: float) -> "Path":
        """The same, with the ball lying still until this time."""
        earlier = [fix for fix in self.fixes if fix.last_t < t]
        later = self.fixes[len(earlier) :]
        if earlier and later[0].t > t:
            later = [Fix(earlier[-1].detection, earlier[-1].t, t), *later]
        return Path(self.colour, later, self.at_rest)
