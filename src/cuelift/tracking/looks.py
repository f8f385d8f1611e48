"""What a tracklet's appearance says: whether it is a ball, and of which colour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS
from cuelift.game.values import Table
from cuelift.tracking.fixes import MOVED_SD
from cuelift.tracking.model import Model
from cuelift.tracking.tracklets import Tracklet

BEING_THERE = 2.0  # gained by any tracklet, since clutter too would have had to be in just that place
_REMEMBERED = 20.0  # gained by a ball that an earlier inference left on the table
_HOPELESS, _OTHER_COLOUR = 2.0, 14.0  # a tracklet is left out of a colour that costs this much, or this much more
_COLOUR_LOOKS = 2.0  # a camera misleads about a colour in the same way at every look, so more add nothing
_PLAIN_LEAD = 6.0  # nats, beyond which a lead over another colour counts double
_MOST_TRACKLETS = 600


def colour_costs(model: Model, tracklets: Sequence[Tracklet]) -> Floats:
    """(tracklets, colours): that of each being a ball of that colour, against its being clutter."""
    looks, doubt = np.reshape([(it.looks, it.appearance.doubt) for it in tracklets], (-1, 2)).T[..., None]
    unlikeness = np.reshape([it.appearance.unlikeness for it in tracklets], (-1, len(COLOURS)))
    least = unlikeness.min(axis=1, keepdims=True)
    look = model.plain_look - doubt / model.doubt_per_nat - least / model.unlikeness_per_nat
    lead = (unlikeness - least) / model.lead_per_nat
    costs = lead * (1 + lead / _PLAIN_LEAD) * np.minimum(looks, _COLOUR_LOOKS) - BEING_THERE - looks * look
    for row, tracklet in zip(costs, tracklets, strict=True):
        if tracklet.slot is not None:
            row[:], row[tracklet.slot] = np.inf, -_REMEMBERED
    return np.asarray(costs)


def _is_off_the_bed(table: Table, tracklet: Tracklet) -> bool:
    """Whether it rests where no ball can, as a pocket's dark mouth or a ball in the net does."""
    place, (sd_x, sd_y) = tracklet.tail.place_mm, tracklet.tail.detection.sd_mm
    overhang_mm = table.ball_radius_mm * (1.4 if abs(place.imag) < table.ball_diameter_mm else 0.4)
    beyond_mm = abs(place.real) - table.half_width_mm - 2 * sd_x, abs(place.imag) - table.half_length_mm - 2 * sd_y
    return tracklet.rests and max(beyond_mm) > overhang_mm


def worth_linking(table: Table, model: Model, tracklets: Sequence[Tracklet]) -> tuple[list[Tracklet], Floats]:
    """Those that may be balls, and their costs, with infinity for the colours that they cannot be."""
    tracklets = [it for it in tracklets if not _is_off_the_bed(table, it)]
    costs = colour_costs(model, tracklets)
    best = costs.min(axis=1, keepdims=True)
    rows = np.sort(np.argsort(best[:, 0], kind="stable")[: min(np.count_nonzero(best < _HOPELESS), _MOST_TRACKLETS)])
    costs = np.where(costs < np.minimum(best + _OTHER_COLOUR, _HOPELESS), costs, np.inf)[rows]
    kept, slots = [tracklets[row] for row in rows.tolist()], costs.argmin(axis=1).tolist()
    # A glimpse has no speed. Where a like ball has just rested it is that ball, which cannot leave without a cause.
    resting = [(it.tail, slot) for it, slot in zip(kept, slots, strict=True) if it.rests]
    for index, (it, slot) in enumerate(zip(kept, slots, strict=True)):
        like = (tail for tail, its_slot in resting if its_slot == slot and tail.t < it.head.t)
        if not (it.moves or it.rests) and any(it.head.detection.sd_from(tail.detection) < MOVED_SD for tail in like):
            kept[index] = replace(it, is_known_rest=True)
    return kept, costs
