"""The candidates of a picture: peaks of the matched filter, fitted, merged and cleared of people."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.detection import columns as col
from cuelift.detection.appearance import RINGS, describe
from cuelift.detection.discs import DIRECTIONS, DISC, SAME_BALL_RADII, fit_discs, is_red, pixel_at, shows_cloth
from cuelift.detection.matched_filter import (
    GLINT_SIZE,
    LEAST_BALL_RESPONSE,
    LEAST_GLINT_RESPONSE,
    LEAST_WHITE_RESPONSE,
    find_peaks,
)
from cuelift.detection.projection import can_hold_ball
from cuelift.detection.second_looks import dim_balls, with_addressed_ball
from cuelift.detection.surface import Surface
from cuelift.jit import helper, kernel
from cuelift.video.tiles import boxes_of, tiles_above

# A candidate with more than this around it is part of a person, a cue or a rest.
MOST_CLUTTER = 0.62
CLEAR_GLINT, DARK_BALL_GLINT = 0.3, 0.45
_WORTH_A_LOOK = 140  # of 255 on the departure map; even the green ball is above it
# What makes a candidate surely a ball: this much of its disc red, or this much more of its outline round than there
# is of anything but cloth and reds around it. Knuckles are round too, but they have a hand around them.
SOLID_ROUNDNESS, SOLID_REDNESS = 0.6, 0.45
# A detection counts only if this share of its disc is neither cloth nor a better detection, unless it is a red
# with a glint of its own: in a pack the glint is all that shows.
LEAST_NEW_AREA = 0.28
BLUR_RADII = 1.7
_SAME_DULL_BALL_RADII = 1.7  # without a glint of its own, it may be the end of a ball that the picture stretches


def find_candidates(surface: Surface, boxes: Ints | None = None, kept: Floats = col.NO_CANDIDATES) -> Floats:
    """What is found in `boxes` (the whole table by default) after those `kept` from elsewhere."""
    if boxes is None:
        keenest = surface.departure if surface.dimness is None else surface.dimness
        boxes = boxes_of(tiles_above(keenest, _WORTH_A_LOOK), *surface.departure.shape)
    projection, maps = surface.projection, (surface.bgr, surface.zones, surface.departure, surface.cloth)
    blobs = find_peaks(surface.departure, projection, boxes, 1.0, LEAST_BALL_RESPONSE)
    whites = find_peaks(surface.whiteness, projection, boxes, 1.0, LEAST_WHITE_RESPONSE)
    glints = find_peaks(surface.whiteness, projection, boxes, GLINT_SIZE, LEAST_GLINT_RESPONSE)
    found = fit_discs(*maps, projection, np.concatenate([blobs, whites]), glints, kept)
    candidates = _merge(
        surface.bgr, surface.departure, np.concatenate([kept, found]), len(kept), projection.ball_radius_mm
    )
    if surface.dimness is not None and len(dim := dim_balls(surface, surface.dimness, boxes, candidates)):
        both = np.concatenate([candidates, dim])
        candidates = _merge(surface.bgr, surface.dimness, both, len(candidates), projection.ball_radius_mm)
    describe(*maps, projection, candidates, len(kept))
    candidates = candidates.compress(candidates[:, col.CLUTTER] <= MOST_CLUTTER, axis=0)
    return candidates if surface.ivory is None else with_addressed_ball(surface, surface.ivory, boxes, candidates)


def given_candidates(surface: Surface, centres_px: Floats) -> Floats:
    """Candidates at exactly these centres, which someone else's detector took for balls."""
    candidates = np.zeros((len(centres_px), col.COLUMNS), np.float32)
    mm = surface.camera.ball_mm(centres_px)
    candidates[:, : col.Y_MM + 1] = np.column_stack([centres_px, np.abs(surface.camera.radius_px(mm)), mm])
    candidates[:, [col.ROUNDNESS, col.FILL, col.GLINT, col.SOLID]] = 1
    maps = (surface.bgr, surface.zones, surface.departure, surface.cloth)
    describe(*maps, surface.projection, candidates, 0)
    # Nothing off the table is a ball in play, however it looks.
    off_table = np.array([not can_hold_ball(surface.projection, x_mm, y_mm) for x_mm, y_mm in mm.tolist()], np.bool_)
    candidates[off_table, col.ROUNDNESS], candidates[off_table, col.FILL], candidates[off_table, col.CLUTTER] = 0, 0, 1
    return candidates


@helper
def _survey(bgr: Pixels, departure: Pixels, row: Floats, better: Floats) -> tuple[float, float, float, float]:
    """The shares of the disc that are red and that only this detection explains, then those of its surroundings
    that are red and that are neither red nor cloth."""
    red, new, red_around, foreign = 0, 0.0, 0, 0
    for k in range(len(DISC)):
        reach = 0.9 * row[col.RADIUS]
        x, y = row[col.X] + reach * DISC[k, 0], row[col.Y] + reach * DISC[k, 1]
        line, column = pixel_at(departure, x, y)
        red += is_red(bgr, line, column)
        # A greenish pixel near a better detection is its blur or its shadow, unless a glint marks a dark ball.
        claim = BLUR_RADII if row[col.GLINT] < DARK_BALL_GLINT and shows_cloth(bgr, departure, line, column) else 1.1
        free = True
        for other in range(len(better)):
            apart = (better[other, col.X] - x) ** 2 + (better[other, col.Y] - y) ** 2
            free &= apart > (claim * better[other, col.RADIUS]) ** 2
        new += free * departure[line, column] / 255
    for ring in RINGS:
        for k in range(len(DIRECTIONS)):
            reach = ring * row[col.RADIUS]
            line, column = pixel_at(
                departure, row[col.X] + reach * DIRECTIONS[k, 0], row[col.Y] + reach * DIRECTIONS[k, 1]
            )
            red_around += is_red(bgr, line, column)
            foreign += not (is_red(bgr, line, column) or shows_cloth(bgr, departure, line, column))
    around = len(RINGS) * len(DIRECTIONS)
    return red / len(DISC), new / len(DISC), red_around / around, foreign / around


@kernel
def _merge(bgr: Pixels, departure: Pixels, candidates: Floats, settled: int, radius_mm: float) -> Floats:
    """Keep the first `settled` candidates, then the best detection of each other ball."""
    merged = np.empty(candidates.shape, np.float32)
    merit = np.empty(len(candidates))
    for index in range(len(candidates)):
        # A whole outline needs no glint: a pale ball has none, while its edge may pass for one.
        whole = (candidates[index, col.ROUNDNESS] - SOLID_ROUNDNESS) / (1 - SOLID_ROUNDNESS)
        glint = min(max(candidates[index, col.GLINT] / CLEAR_GLINT, whole), 1.0)
        merit[index] = candidates[index, col.ROUNDNESS] + 0.6 * glint + 0.5 * candidates[index, col.FILL]
    count = 0
    while True:
        best = count
        if count >= settled:
            best = -1
            for index in range(settled, len(candidates)):
                if merit[index] > 0 and (best < 0 or merit[index] > merit[best]):
                    best = index
            if best < 0:
                return merged[:count]
            merit[best] = 0
            redness, new_area, red_around, foreign = _survey(bgr, departure, candidates[best], merged[:count])
            glinting = candidates[best, col.GLINT] > CLEAR_GLINT
            if new_area < LEAST_NEW_AREA and not (glinting and redness > SOLID_REDNESS / 2):
                continue
            candidates[best, col.CROWDING] = red_around if redness > SOLID_REDNESS / 2 else 0
            roundness = candidates[best, col.ROUNDNESS] + 0.2 * glinting + red_around
            candidates[best, col.SOLID] = roundness - foreign > SOLID_ROUNDNESS or redness > SOLID_REDNESS
        for column in range(col.COLUMNS):
            merged[count, column] = candidates[best, column]
        count += 1
        for index in range(settled, len(candidates)):
            across, along = (
                candidates[index, col.X_MM] - candidates[best, col.X_MM],
                candidates[index, col.Y_MM] - candidates[best, col.Y_MM],
            )
            radii = SAME_BALL_RADII if candidates[index, col.GLINT] > CLEAR_GLINT else _SAME_DULL_BALL_RADII
            if across * across + along * along < (radii * radius_mm) ** 2:
                merit[index] = 0
