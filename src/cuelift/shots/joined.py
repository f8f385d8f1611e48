"""A shot as it is put together from what was seen of it."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.game.colours import COLOURS
from cuelift.game.values import Game
from cuelift.records.shots import Ball, Pot
from cuelift.shots.layouts import Change, colours_of, with_hidden
from cuelift.shots.motion import Motion
from cuelift.shots.paths import Path
from cuelift.tracking.detections import RADIUS_SD
from cuelift.tracking.fixes import LEAST_SLOWING_MM_S2, rolling_mm
from cuelift.tracking.pockets import pocket_ahead, pocket_at

# Spin can still speed a ball up this soon after the strike. Later, a measured speed is good to the next two.
_GATHERING_S, _SPEED_ERROR, _SPEED_NOISE_MM_S = 1.0, 1.3, 60.0
_MOST_UNSEEN_REDS = 2  # potted off camera in one shot; a greater loss is a miscount


@dataclass(eq=False)
class JoinedShot:
    game: Game
    start_s: float
    end_s: float
    before: tuple[Ball, ...]
    after: tuple[Ball, ...] = ()
    strike_seen: bool = False
    strike_hidden_s: float = 0.0
    at_rest: bool = True
    unseen_s: float = 0.0  # for which no camera showed the table during it
    left_picture: bool = False
    knows_before: bool = True  # `before` is of the whole table, ahead of the strike
    knows_after: bool = True  # `after` is of the whole table
    frame_of_play: int = 0
    paths: list[Path] = field(default_factory=list)
    rolling: list[Path] = field(default_factory=list)
    pots: list[tuple[Pot, Path | None]] = field(default_factory=list)  # with the path, if it was seen to drop

    @property
    def is_whole(self) -> bool:
        return self.strike_seen and self.at_rest and not self.unseen_s and not self.left_picture

    @property
    def unaccounted(self) -> Counter[str]:
        """The balls that were on the table before, and are neither there after nor potted."""
        return colours_of(self.before) - colours_of(self.after) - Counter(pot.colour for pot, _ in self.pots)

    def extend(self, motion: Motion, hidden: tuple[Ball, ...]) -> None:
        """`hidden` are balls from before the gap that the motion could not have seen."""
        joined = dict(zip(motion.paths, self._join(motion.paths), strict=True))
        self.pots += [(pot, joined[path]) for pot, path in motion.pots]
        self.rolling = [joined[path] for path in motion.rolling]
        self.end_s = max(path.end_s for path in motion.paths)
        self.after, self.at_rest = with_hidden(self.game.inventory, motion.after, hidden), motion.at_rest
        self.left_picture |= motion.left_picture
        self.knows_after = motion.visibility.is_whole

    def _join(self, later: tuple[Path, ...]) -> list[Path]:
        """Each later path, after the earlier path of the same ball if there is one."""
        earlier = [path for path in self.paths if all(path is not dropped for _, dropped in self.pots)]
        costs = np.array([[self._joining_mm(old, new) for old in earlier] for new in later]).reshape(len(later), -1)
        partners = solve(costs, reject_cost=2 * self.game.table.length_mm).slot.tolist()
        joined = [new if k < 0 else earlier[k].then(new) for new, k in zip(later, partners, strict=True)]
        continued = [earlier[k] for k in partners if k >= 0]
        self.paths = [path for path in self.paths if path not in continued] + joined
        return joined

    def _joining_mm(self, old: Path, new: Path) -> float:
        stayed = new.fixes[0].sd_from(old.fixes[-1]) < RADIUS_SD
        is_same = new.colour == old.colour and (old in self.rolling or old.colour != "red" or stayed)
        return new.fixes[0].mm_from(old.fixes[-1]) if is_same else math.inf

    def could_lead_to(self, change: Change, t: float, motion: Motion | None = None) -> bool:
        """Whether the balls that were rolling when last seen could have made this change by `t`, and this motion.

        Balls only lose speed, so anything more takes another stroke.
        """
        if self.end_s - self.start_s < _GATHERING_S or self.left_picture:
            return True
        speed = _SPEED_ERROR * max((path.speed_mm_s(end=True) for path in self.rolling), default=0) + _SPEED_NOISE_MM_S
        whites = [ball.mm for ball in (*change.left, *change.arrived, *change.revealed) if ball.colour == "white"]
        reach_mm = rolling_mm(speed) + self.game.table.ball_diameter_mm
        if len(whites) == 2 and "white" not in self.bound_for_pockets() and math.dist(*whites) > reach_mm:
            return False
        left_mm_s = speed - LEAST_SLOWING_MM_S2 / 2 * (t - self.end_s)
        return motion is None or all(path.speed_mm_s(end=False) <= left_mm_s for path in motion.paths)

    def bound_for_pockets(self) -> Counter[str]:
        return Counter(path.colour for path in self.rolling if self._heading(path))

    def infer_pots(self, lost: Counter[str], *, obscured: bool = False) -> None:
        """Add the pots that no camera showed, given the balls that are missing and whether someone is in the way."""
        lost = lost.copy()
        if lost["red"] > _MOST_UNSEEN_REDS:
            del lost["red"]
        if obscured and "white" not in self.bound_for_pockets():
            del lost["white"]  # an in-off is rare, and a player over the cue ball is not
        headings = [Pot(path.colour, pocket) for path in self.rolling if (pocket := self._heading(path))]
        for colour in sorted(lost.elements(), key=COLOURS.index):
            pot = next((pot for pot in headings if pot.colour == colour), Pot(colour, None))
            self.pots.append((pot, None))
            if pot.pocket:
                headings.remove(pot)

    def _heading(self, path: Path) -> str | None:
        ahead = pocket_ahead(self.game.table, path.fixes)
        return ahead.name if ahead else pocket_at(self.game.table, path.fixes[-1])
