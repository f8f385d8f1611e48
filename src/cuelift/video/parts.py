"""One recording that lies in several files, as one video."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cuelift.errors import InputError
from cuelift.video.index import Group, VideoIndex, probe


def probe_parts(paths: Sequence[Path]) -> VideoIndex:
    """Frames and times run on from each file to the next. Pictures of another size are fitted to the first file's."""
    if len(paths) == 1:
        return probe(paths[0])
    groups: list[Group] = []
    warnings: list[str] = []
    frames, start_s = 0, 0.0
    for path in paths:
        try:
            index = probe(path)
        except InputError as error:
            raise InputError(paths[0], f"its part {path.name} cannot be used: {error.cause}") from None
        own = index.groups[0].geometry
        geometry = groups[0].geometry if groups else own
        if (own.transposed, own.steps) != (geometry.transposed, geometry.steps):
            raise InputError(paths[0], f"its part {path.name} is turned another way, so it is not the same recording")
        if groups and (lost_s := index.groups[0].start_s) > 0:
            warnings.append(
                f"{path.name} starts between key frames, so {lost_s:.2f} s from {start_s:.2f} s on are lost"
            )
        for group in index.groups:
            times = {name: getattr(group, name) + start_s for name in ("start_s", "end_s", "times_s")}
            groups.append(replace(group, first_frame=group.first_frame + frames, **times, geometry=geometry, part=path))
        warnings += (f"in {path.name}, which starts at {start_s:.2f} s: {warning}" for warning in index.warnings)
        frames, start_s = frames + index.frames, start_s + index.duration_s
    return VideoIndex(groups[0].geometry.size_px, frames, start_s, tuple(groups), tuple(warnings))
