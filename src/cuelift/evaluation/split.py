"""Training and held-out venues."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from cuelift.errors import InputError
from cuelift.evaluation.marks import Mark, Marks, venue_key


@dataclass(frozen=True)
class Split:
    training: tuple[str, ...]
    held_out: tuple[str, ...]


def split_venues(marks: Marks, training: Collection[str] = (), held_out: Collection[str] = ()) -> Split | None:
    """Venues that are not named go to the other side. With none named, they alternate in alphabetical order."""
    known = {venue_key(mark.venue): mark.venue for mark in marks.marks if mark.venue}
    for name in (*training, *held_out):
        if venue_key(name) not in known:
            there_are = f"its venues are {', '.join(known.values())}" if known else "it gives no venues"
            raise InputError(marks.file, f"there is no venue {name!r}; {there_are}")
    if not known:
        return None
    trained, held = ({venue_key(name) for name in side} for side in (training, held_out))
    if both := trained & held:
        raise InputError(marks.file, f"the venue {known[min(both)]!r} cannot be both training and held out")
    if not (trained or held):
        trained = set(sorted(known)[::2])
    trained, held = trained or known.keys() - held, held or known.keys() - trained
    if neither := known.keys() - trained - held:
        raise InputError(marks.file, f"the venue {known[min(neither)]!r} is on neither side of the split")
    split = Split(*(tuple(known[key] for key in sorted(side)) for side in (trained, held)))
    firsts: dict[Path, Mark] = {}
    for mark in marks.marks:
        first = firsts.setdefault(mark.path, mark)
        if (first.venue in split.training) != (mark.venue in split.training):
            raise InputError(
                marks.file,
                f"row {mark.row}: {mark.source} would be on both sides of the split, "
                f"at {mark.venue!r} here and at {first.venue!r} in row {first.row}",
            )
    return split
