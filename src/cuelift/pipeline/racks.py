"""Finding a match's prototypes in its footage."""

import os
from collections.abc import Iterator
from pathlib import Path

from cuelift.arrays import Pixels
from cuelift.calibration.screen import may_show_table
from cuelift.errors import InputError
from cuelift.game.snooker import game_on
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.measure.skipping import segments_of
from cuelift.pipeline.picture import find_layout
from cuelift.pipeline.settings import Settings
from cuelift.video.files import STILL_SUFFIXES
from cuelift.video.reader import Video, probe
from cuelift.video.stills import read_still


def find_prototypes(path: str | os.PathLike[str], *, table: str = "12ft", ball: float = 52.5) -> Prototypes:
    """The colours of a match's balls, from a picture of the rack or the first key frame of a video that shows one.

    Raises:
        InputError: the file cannot be read, or shows no rack.
    """
    settings = Settings(game=game_on(table, ball))
    for bgr in _pictures(path):
        if prototypes := find_layout(bgr, settings).prototypes:
            return prototypes
    raise InputError(path, "no rack is in clear view: reds in their triangle, colours on their spots, white in the D")


def _pictures(path: str | os.PathLike[str]) -> Iterator[Pixels]:
    if Path(path).suffix.lower() in STILL_SUFFIXES:
        yield read_still(path)
        return
    segments = segments_of(probe(path).groups)
    with Video(path) as video:
        for segment in segments:
            if (frame := video.key_frame(segment[0])) and may_show_table(frame.picture):
                yield frame.picture.bgr()
