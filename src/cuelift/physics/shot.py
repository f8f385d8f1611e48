"""The fit, for tracks from any tracker."""

from collections.abc import Iterable, Sequence
from typing import Any

from cuelift.game.snooker import SNOOKER
from cuelift.physics.fitting import fit
from cuelift.physics.friction import USUAL
from cuelift.physics.points import checked
from cuelift.physics.results import contacts_of, stroke_of, warnings_of
from cuelift.records.stroke import ShotFit


def fit_shot(tracks: Iterable[Sequence[Any]]) -> ShotFit:
    """Find how the cue ball was struck, and every contact, from the tracks of one shot.

    Give `(colour, t, mm)` for each ball on the table: times (n,) in seconds and positions (n, 2) in table
    millimetres, or one row for a ball at rest. A fourth item may give the points' standard deviations in millimetres,
    as a number, (n,) or (n, 2). The strike counts as seen if the cue ball's track begins at rest.

    Raises ValueError, naming the track and the fault, for tracks that cannot be a shot's.
    """
    fitted = fit(SNOOKER.table, *checked(tracks, SNOOKER.table), USUAL)
    stroke = stroke_of(fitted)
    return ShotFit(stroke, contacts_of(fitted), tuple(warnings_of(fitted, stroke)))
