"""Identifying the balls in one picture."""

from dataclasses import replace

from numpy.typing import ArrayLike

from cuelift.baselines.methods import method_named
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

    Raises:
        InputError: the file cannot be read as a colour picture.
        ValueError: an argument has the wrong shape or type.
    """
    chosen, settings = method_named(method), Settings(method, prototypes=prototypes)
    chosen.check(settings)
    bgr = as_bgr(image)
    layout = chosen.identify(bgr, settings, candidates, camera)
    if not score_bar:
        return layout
    from cuelift.match.bar.reader import read_score_bar

    return replace(layout, score_bar=read_score_bar(bgr), _with_score_bar=True)
