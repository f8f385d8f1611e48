"""Identifying the balls in one picture."""

from dataclasses import replace

from numpy.typing import ArrayLike

from cuelift.baselines.methods import method_named
from cuelift.game.snooker import game_on
from cuelift.identity.layout import Layout
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.picture import Image, as_bgr
from cuelift.pipeline.settings import Settings


def identify(
    image: Image,
    *,
    method: str = "assignment",
    candidates: ArrayLike | None = None,
    camera: ArrayLike | None = None,
    prototypes: Prototypes | None = None,
    score_bar: bool = False,
    table: str = "12ft",
    ball: float = 52.5,
) -> Layout:
    """Find the table in a picture and say which ball is which.

    Args:
        image: the path of a picture, or an (height, width, 3) array of 8-bit BGR.
        method: "assignment", or one of the baselines "appearance" and "classical". The last finds its own table and
            balls, so it takes no candidates, camera or prototypes.
        candidates: (n, 2) pixel centres from your own detector, in place of ours. The layout's `candidates` then
            follow their order, each with its `colour`, or None if the rules leave it no place.
        camera: the `camera` of an earlier layout of the same view, which skips calibration.
        prototypes: a match's own colours, in place of the built-in ones.
        score_bar: also read the players' names and scores.
        table: "12ft", "10ft", or the playing area in millimetres, such as "1881x943".
        ball: the balls' diameter in millimetres.

    Raises:
        InputError: the file cannot be read as a colour picture.
        ValueError: an argument has the wrong shape or type.
    """
    chosen, settings = method_named(method), Settings(method, prototypes=prototypes, game=game_on(table, ball))
    chosen.check(settings)
    bgr = as_bgr(image)
    layout = replace(chosen.identify(bgr, settings, candidates, camera), table=settings.game.table)
    if not score_bar:
        return layout
    from cuelift.calibration.camera import Camera
    from cuelift.calibration.split_screen import other_table, region_of
    from cuelift.detection.sizes import find_spheres
    from cuelift.match.bar.reader import ANYWHERE, read_score_bar

    own = None if layout.camera is None else Camera.of(layout.camera, settings.game.table)
    other = other_table(bgr, own, find_spheres).camera if own else None
    region = region_of(bgr, own, other) if own and other else ANYWHERE
    return replace(layout, score_bar=read_score_bar(bgr, region), _with_score_bar=True)
