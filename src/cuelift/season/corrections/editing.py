"""Making corrections and taking them back, for the command and the viewer alike."""

from collections import Counter
from collections.abc import Collection
from datetime import UTC, datetime
from difflib import get_close_matches
from pathlib import Path

from cuelift.errors import InputError
from cuelift.season.corrections.entries import Change, Correction, parse_corrections, parse_name
from cuelift.season.corrections.names import Suggestion, name_key, suggest_renames
from cuelift.season.schema import SIDES, Row
from cuelift.season.store import Season
from cuelift.season.stored_video import StoredVideo
from cuelift.season.user_files import CORRECTIONS


def correct(video: StoredVideo, shot: int, change: Change) -> Correction:
    video.check_shot(shot)
    (span,) = video.table("shots", ["start_s", "end_s"]).slice(shot, 1).to_pylist()
    return _add(
        video.folder, {"video": video.footage.path, **span, **change.to_dict(), "content": video.footage.content}
    )


def rename(season: Season, old: str, new: str) -> Correction:
    names = player_names(season)
    known = {name_key(name): name for name in names}
    if name_key(old) not in known:
        raise InputError(season.folder, no_such_player(old, names))
    old, new = known[name_key(old)], parse_name(new)
    if name_key(old) != name_key(new) and any(
        {name_key(old), name_key(new)} == {*map(name_key, pair)} for pair in _opponents(season)
    ):
        raise InputError(season.folder, f"{old} and {new} play each other, so they cannot be one player")
    return _add(season.folder, {"rename": old, "to": new})


def withdraw(folder: Path, corrections: Collection[Correction]) -> None:
    """They must still be as they were read, since another program may have changed the file."""
    with CORRECTIONS.editing(folder) as entries:
        if not set(corrections) <= set(parse_corrections(folder, entries)):
            raise InputError(CORRECTIONS.path(folder), "it has just been changed by another program; try again")
        numbers = {correction.number for correction in corrections}
        entries[:] = [entry for number, entry in enumerate(entries, 1) if number not in numbers]


def corrections_of(video: StoredVideo, shot: int) -> list[Correction]:
    video.check_shot(shot)
    fit = video.fit
    return [correction for correction, own in fit.shots.items() if own == fit.kept[shot]] if fit else []


def player_names(season: Season) -> Counter[str]:
    """Each spelling, with its number of shots. A name may be on the score bar and have none."""
    names = Counter({name: 0 for pair in _opponents(season) for name in pair})
    for row in season.whole("shots", ["player"])["player"].drop_null().value_counts().to_pylist():
        names[row["values"]] += row["counts"]
    return names


def suggestions(season: Season) -> list[Suggestion]:
    return suggest_renames(player_names(season), _opponents(season))


def no_such_player(name: str, names: Collection[str]) -> str:
    near = get_close_matches(name_key(name), [*map(name_key, names)], cutoff=0.5)
    return f"no player is called {name!r}" + (f"; the nearest: {', '.join(near)}" if near else "")


def _opponents(season: Season) -> set[frozenset[str]]:
    pairs = season.whole("frames_of_play", [f"players_{side}" for side in SIDES]).drop_null()
    return {frozenset(pair.values()) for pair in pairs.to_pylist()}


def _add(folder: Path, entry: Row) -> Correction:
    with CORRECTIONS.editing(folder) as entries:
        entries.append({**entry, "made": datetime.now(UTC).isoformat(timespec="seconds")})
        return parse_corrections(folder, entries)[-1]
