"""The entries of corrections.json, in the order in which they were made. A later one overrules an earlier."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cuelift.errors import InputError
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.records.shots import Pot
from cuelift.season.footage import Footage
from cuelift.season.progress import clock
from cuelift.season.schema import Row
from cuelift.season.user_files import CORRECTIONS

POCKETS = tuple(SNOOKER.table.pockets_mm)
PENALTIES = (0, 4, 5, 6, 7)  # 0 says that it was no foul
NO_SHOT_FITS = "no shot fits its time any more"
_LONGEST_NAME = 100


@dataclass(frozen=True)
class Change:
    """What a person says of one shot. None leaves a value as it was."""

    pots: tuple[Pot, ...] | None = None
    player: str | None = None
    foul: int | None = None
    removed: bool = False

    @staticmethod
    def of(entry: Row) -> "Change":
        """Raises ValueError that says what is wrong."""
        pots, player, foul, removed = (entry.get(name) for name in ("pots", "player", "foul", "removed"))
        if foul is not None and (type(foul) is not int or foul not in PENALTIES):
            raise ValueError(f"a foul gives away 4 to 7 points, and 0 means no foul; {foul!r} is neither")
        if not isinstance(removed, bool | None):
            raise ValueError(f"removed must be true or false, not {removed!r}")
        change = Change(
            None if pots is None else parse_pots(pots),
            None if player is None else parse_name(player),
            foul,
            bool(removed),
        )
        if change == Change():
            raise ValueError("it changes nothing")
        return change

    def to_dict(self) -> Row:
        fields = {"pots": self.pots is not None and spell_pots(self.pots), "player": self.player, "foul": self.foul}
        fields["removed"] = self.removed
        return {name: value for name, value in fields.items() if value is not None and value is not False}

    def __str__(self) -> str:
        if self.removed:
            return "no such shot"
        words = [f"pots {spell_pots(self.pots)}"] if self.pots is not None else []
        words += [f"player {self.player}"] if self.player else []
        words += [] if self.foul is None else [f"a foul of {self.foul}" if self.foul else "no foul"]
        return "; ".join(words)


@dataclass(frozen=True)
class ShotCorrection:
    """A change, tied to the time in the video and not to the shot's number."""

    number: int  # its place in the file, from 1
    video: Footage
    start_s: float
    end_s: float
    change: Change

    def __str__(self) -> str:
        return f"{self.video.name} at {clock(int(self.start_s))}: {self.change}"


@dataclass(frozen=True)
class Rename:
    number: int
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.old} is {self.new}"


Correction = ShotCorrection | Rename


def not_applied(correction: Correction, reason: str) -> str:
    return f"correction {correction.number} ({correction}) is kept but not applied: {reason}"


def read_corrections(folder: Path) -> list[Correction]:
    return parse_corrections(folder, CORRECTIONS.read(folder))


def parse_corrections(folder: Path, entries: Sequence[Row]) -> list[Correction]:
    corrections = []
    for number, entry in enumerate(entries, 1):
        try:
            corrections.append(_correction(number, entry))
        except ValueError as error:
            raise InputError(CORRECTIONS.path(folder), f"correction {number}: {error}") from None
    return corrections


def _correction(number: int, entry: Row) -> Correction:
    if "rename" in entry:
        return Rename(number, parse_name(entry["rename"]), parse_name(entry.get("to")))
    path, content, times = entry.get("video"), entry.get("content"), [entry.get("start_s"), entry.get("end_s")]
    if not (isinstance(path, str) and isinstance(content, str | None)):
        raise ValueError("it names no video")
    start_s, end_s = (float(it) if isinstance(it, int | float) else math.nan for it in times)
    if not 0 <= start_s <= end_s < math.inf:
        raise ValueError("it needs the shot's start_s and end_s")
    return ShotCorrection(number, Footage(path, content), start_s, end_s, Change.of(entry))


def parse_pots(text: object) -> tuple[Pot, ...]:
    """From "none", or from such as "red black-left, blue"."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError('name the pots, such as "red black-left, blue", or say "none"')
    if text.strip().lower() == "none":
        return ()
    pots = []
    for words in filter(None, (re.findall(r"[^\s()\-_]+", part) for part in re.split("[,;]", text.lower()))):
        colour, pocket = words[0], "-".join(words[1:]) or None
        if colour not in COLOURS:
            raise ValueError(f"{colour!r} is no ball; the balls are {', '.join(COLOURS)}")
        if pocket is not None and pocket not in POCKETS:
            raise ValueError(
                f"{pocket!r} is no pocket; the pockets are {', '.join(POCKETS)}, and a comma parts two pots"
            )
        pots.append(Pot(colour, pocket))
    for colour, most in zip(COLOURS, SNOOKER.inventory.capacity, strict=True):
        if sum(pot.colour == colour for pot in pots) > most:
            raise ValueError(f"{colour} is potted more often than it can be")
    return tuple(pots) or parse_pots("")


def spell_pots(pots: Sequence[Pot]) -> str:
    return ", ".join(f"{pot.colour} {pot.pocket}" if pot.pocket else pot.colour for pot in pots) or "none"


def parse_name(text: object) -> str:
    name = " ".join(text.split()) if isinstance(text, str) else ""
    if not 0 < len(name) <= _LONGEST_NAME or any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
        raise ValueError(f"a player's name is 1 to {_LONGEST_NAME} characters of plain text")
    return name
