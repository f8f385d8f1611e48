"""A reel of shots from any of a store's videos."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from cuelift.errors import InputError
from cuelift.report.overlay import LEAD_S, LINGER_S, Overlay
from cuelift.season.corrections.editing import no_such_player, player_names
from cuelift.season.corrections.names import name_key
from cuelift.season.sheets import read_shot_list
from cuelift.season.store import Season
from cuelift.season.stored_video import StoredVideo
from cuelift.video.clips import Clip, fitted, frame_rate, write_reel
from cuelift.video.files import Source, check_target
from cuelift.video.index import VideoIndex
from cuelift.video.parts import probe_parts

_LARGEST_PX = (1920, 1920)
_VIDEOS_IN_HAND = 8  # indexing reads a whole file, and a list may go back and forth between a few

Chosen = tuple[StoredVideo, int]


def choose_shots(season: Season, player: str | None, shot_list: Source | None) -> tuple[list[Chosen], int]:
    """The shots to show, and how many are left out because their moment is not known. A listed one is always shown."""
    if player is not None and name_key(player) not in map(name_key, names := player_names(season)):
        raise InputError(season.folder, no_such_player(player, names))
    if shot_list is None:
        chosen = [(video, shot) for video in season.videos for shot in range(video.shots)]
    else:
        chosen = read_shot_list(season, shot_list)
    rows = {video: video.table("shots", ["player", "seen"]).to_pylist() for video in dict(chosen)}
    if player is not None:
        chosen = [
            (video, shot) for video, shot in chosen if name_key(rows[video][shot]["player"] or "") == name_key(player)
        ]
    shown = [(video, shot) for video, shot in chosen if shot_list is not None or rows[video][shot]["seen"] != "none"]
    return shown, len(chosen) - len(shown)


def write_highlights(
    season: Season, shots: Sequence[Chosen], target: Path, *, trails: bool, advance: Callable[[float], None]
) -> float:
    """Gives the reel's length in seconds. It has the size and the rate of the largest video in it.

    `advance` is told the share that is done.
    """
    files = {video: video.files() for video in dict(shots)}  # any that is missing is reported before the work begins
    for path in {path for own in files.values() for path in own}:
        check_target(target, path)
    if any(str(target.resolve()) in (video.row["parts"] or [video.footage.path]) for video in season.videos):
        raise InputError(target, "is one of the store's videos; choose another name")

    @lru_cache(_VIDEOS_IN_HAND)
    def index_of(video: StoredVideo) -> VideoIndex:
        return probe_parts(files[video])

    @lru_cache(1)
    def overlay_of(video: StoredVideo) -> Overlay:
        return Overlay(video.analysis())

    def clips() -> Iterator[Clip]:
        stretches = _stretches(shots)
        for done, (video, start_s, end_s) in enumerate(stretches):
            advance(done / len(stretches))
            index, draw = index_of(video), overlay_of(video).draw if trails else None
            yield Clip(files[video][0], index, max(start_s, 0), min(end_s, index.duration_s), draw)

    largest = index_of(max(files, key=lambda video: video.row["width_px"] * video.row["height_px"]))
    return write_reel(target, clips(), fitted(largest.size_px, _LARGEST_PX), frame_rate(largest))


def _stretches(shots: Sequence[Chosen]) -> list[tuple[StoredVideo, float, float]]:
    """Shots that follow closely run on, so that no moment is shown twice."""
    spans = {video: video.table("shots", ["start_s", "end_s"]).to_pylist() for video in dict(shots)}
    stretches: list[tuple[StoredVideo, float, float]] = []
    for video, shot in shots:
        start_s, end_s = spans[video][shot]["start_s"] - LEAD_S, spans[video][shot]["end_s"] + LINGER_S
        if stretches and stretches[-1][0] is video and stretches[-1][1] <= start_s <= stretches[-1][2]:
            start_s = stretches.pop()[1]
        stretches.append((video, start_s, end_s))
    return stretches
