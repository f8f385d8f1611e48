"""Seeded tiles of drawn snooker, with the truth about their balls. No real picture goes into them."""

import math

import numpy as np
from numpy.random import Generator

from training import optics, raster, scenery
from training.raster import END, Floats, View

SIDE_PX = 72
MOST_BALLS = 17
X, Y, RADIUS, SHOWN, COLOUR = range(5)  # of each ball; SHOWN is the share that nothing hides, and is 0 in spare rows
_FINER = 2  # tiles are drawn at this multiple of their size
_RADII_PX = 3.3, 7.6
# A search without a camera meets balls of other sizes too, and must not take their glints for balls.
_WRONG_RADII_PX = (1.2, 2.2), (11.0, 30.0)
_ADDRESS_SHARE = 0.2  # of the tiles show a player down on the shot, as most floor cameras do


def _view(rng: Generator, radius_px: float, *, is_low: bool) -> View:
    shares = [0.75, 0.25, 0, 0] if is_low else [0.25, 0.45, 0.15, 0.15]
    elevation = math.radians(rng.uniform(*[(5, 18), (17, 42), (40, 90), (75, 90)][rng.choice(4, p=shares)]))
    roll, slant = rng.normal(0, 0.08 if elevation < 1.1 else 3), rng.choice([0, rng.uniform(0, np.pi)])
    # Wide lenses and wrong aspect ratios draw a ball out into an ellipse.
    stretch = math.exp(rng.normal(0, rng.choice([0.025, 0.11], p=[0.65, 0.35])))

    def turn(angle: float) -> Floats:
        return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])

    shape = _FINER * radius_px * turn(slant) @ np.diag([stretch, 1 / stretch]) @ turn(roll - slant) @ np.diag([1, -1])
    to_pixel = np.vstack([np.column_stack([shape, np.full(2, (_FINER * SIDE_PX - 1) / 2)]), [0, 0, 1]])
    return View(np.linalg.inv(to_pixel)[:2], to_pixel[:2], math.sin(elevation), math.cos(elevation))


def draw_tile(seed: int, number: int) -> tuple[np.ndarray, Floats]:
    """A (SIDE_PX, SIDE_PX, 3) picture in 8-bit BGR, and (MOST_BALLS, 5) facts about its balls."""
    rng, side = np.random.default_rng([seed, number]), _FINER * SIDE_PX
    is_right_size = rng.random() < 0.94
    limits = np.log(_RADII_PX if is_right_size else _WRONG_RADII_PX[int(rng.random() < 0.7)])
    radius_px = math.exp(rng.triangular(limits[0], limits.mean(), limits[1]) if number % 2 else rng.uniform(*limits))
    is_address = rng.random() < _ADDRESS_SHARE
    view, reach, cloth = _view(rng, radius_px, is_low=is_address), SIDE_PX / 2 / radius_px, scenery.cloth_colour(rng)
    light, table = scenery.lighting(rng, cloth), scenery.furniture(rng, cloth, view.sine, reach)
    # The ground is shifted so that the balls, and not their feet, are about the tile's middle.
    view.to_screen[1, 2] += view.cosine
    view.to_pixel[:, 2] -= view.cosine * view.to_pixel[:, 1]
    centres = scenery.places(rng, table, view.sine, reach)
    white = np.array([*rng.uniform(-0.3, 0.3, 2) * reach / (1, view.sine), 1])
    is_address = is_address and scenery.is_on_the_bed(table, white[:2])
    if is_address:
        centres = [white, *(it for it in centres[:3] if math.dist(it, white) > 2)]
    balls, colours = scenery.balls(rng, centres, first_is_white=is_address)
    if is_address:
        people = scenery.address(rng, white)
        if rng.random() < 0.2:  # the cue ball has just left
            balls, colours = balls[1:], colours[1:]
    else:
        people = scenery.intruders(rng, centres, view.sine, reach)
    solids = np.array(balls + people).reshape(-1, raster.SOLID_COLUMNS)

    picture, heights = optics.cloth(rng, side, cloth), np.zeros((side, side), np.float32)
    if table.cushions[0, 2] < 1e5:
        raster.draw_table(picture, heights, optics.room(rng, side), view, table)
    raster.draw_shadows(picture, heights, view, light, solids)
    owners = np.full((side, side), raster.NOBODY, np.int32)
    areas = raster.draw_solids(picture, heights, owners, view, light, solids)
    if len(solids) > len(balls):
        optics.roughen(rng, picture, owners >= len(balls))
    owners[optics.overlay(rng, picture)] = raster.NOBODY

    facts, count = np.zeros((MOST_BALLS, 5)), len(balls) * is_right_size
    x, y, z = (solids[:count, :END] + solids[:count, END : END + 3]).T / 2
    drawn_px = view.to_pixel @ [x, y * view.sine + z * view.cosine, np.ones(count)]
    shown = np.bincount(owners[owners >= 0], minlength=count)[:count] / np.maximum(areas[:count], 1)
    facts[:count] = np.column_stack(
        [(drawn_px.T + 0.5) / _FINER - 0.5, np.full(count, radius_px), shown, colours[:count]]
    )
    return optics.filmed(rng, picture, SIDE_PX), facts


def draw_tiles(seed: int, numbers: range) -> tuple[np.ndarray, np.ndarray]:
    pictures, facts = zip(*(draw_tile(seed, number) for number in numbers), strict=True)
    return np.array(pictures), np.array(facts, np.float32)
