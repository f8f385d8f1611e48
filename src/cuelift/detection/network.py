"""The network that says where the balls are in a tile, and how likely each is. `training/` makes its weights."""

import math
from functools import cache
from importlib.resources import files

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.detection import columns as col
from cuelift.inference import Network, open_network
from cuelift.jit import kernel

# A tile is scaled so that a ball has about this radius. The network answers for 8 x 8 cells in its middle.
_SIDE_PX, _RADIUS_PX, _CELL_PX, _FIRST_CELL_PX = 44, 5.0, 2, 14.5
REACH_RADII = 1.05  # from a tile's middle, within which all the cells that may hold a ball's centre are there
_LOGIT, _OFFSET, _LOG_RADIUS, _LOG_SD, _COLOURS = 0, 1, 3, 4, 6  # what a cell gives
_LEVELS = np.log(np.arange(256, dtype=np.float32) + 24) - 4.5  # as in training; a table is quicker than the network
_LEAST_VOTE = 0.02
LEAST_CHANCE = 0.1
OFF_MIDDLE = col.CLUTTER  # until a candidate is described, this column says how far from its tile's middle it lay


@cache
def _network() -> Network:
    return open_network((files(__package__) / "network.onnx").read_bytes())


def look(bgr: Pixels, places: Floats) -> Floats:
    """The candidates about each row of x, y and a ball's radius there. One ball may be found from several."""
    tiles, boxes = np.empty((len(places), _SIDE_PX, _SIDE_PX, 3), np.uint8), np.empty((len(places), 3))
    height, width = bgr.shape[:2]
    for tile, box, (x, y, radius) in zip(tiles, boxes, places.tolist(), strict=True):
        # At 1 and 2 times a tile needs no interpolation, and the network allows for sizes a little out.
        scale = radius / _RADIUS_PX
        side = round(_SIDE_PX * next((whole for whole in (1, 2) if abs(whole - scale) < 0.12 * scale), scale))
        left, top = (
            round(min(max(x, 0), width - 1) - (side - 1) / 2),
            round(min(max(y, 0), height - 1) - (side - 1) / 2),
        )
        part = bgr[max(top, 0) : top + side, max(left, 0) : left + side]
        if part.shape[:2] != (side, side):
            margins = -top, top + side - height, -left, left + side - width
            above, below, before, after = (max(margin, 0) for margin in margins)
            part = np.asarray(cv2.copyMakeBorder(part, above, below, before, after, cv2.BORDER_CONSTANT), np.uint8)
        if side > 2 * _SIDE_PX:  # two halvings smooth enough, and are far quicker than a mean over each area
            part = np.asarray(cv2.resize(part, (2 * _SIDE_PX, 2 * _SIDE_PX)), np.uint8)
        cv2.resize(part, (_SIDE_PX, _SIDE_PX), tile)
        box[:] = left - 0.5, top - 0.5, side / _SIDE_PX
    levels = np.asarray(cv2.LUT(tiles.reshape(len(tiles), -1), _LEVELS), np.float32).reshape(tiles.shape)
    return _count_votes(_network()(levels)[0], boxes)


@kernel
def _count_votes(cells: Floats, boxes: Floats) -> Floats:
    """Cells that point to one place are one ball, whose chance is the sum of theirs.

    A box is a tile's top left corner in the picture, and the picture's pixels to one of its own.
    """
    side = cells.shape[2]
    found, votes = np.zeros((len(cells) * side * side, col.COLUMNS), np.float32), np.empty((side * side, 3))
    count = 0
    for tile in range(len(cells)):
        own, scale = cells[tile], boxes[tile, 2]
        for cell in range(side * side):
            row, column = cell // side, cell % side
            votes[cell, 0] = _FIRST_CELL_PX + _CELL_PX * column + own[_OFFSET, row, column]
            votes[cell, 1] = _FIRST_CELL_PX + _CELL_PX * row + own[_OFFSET + 1, row, column]
            votes[cell, 2] = 1 / (1 + math.exp(-own[_LOGIT, row, column]))
        while True:
            best = 0
            for cell in range(side * side):
                best = cell if votes[cell, 2] > votes[best, 2] else best
            if votes[best, 2] < _LEAST_VOTE:
                break
            ball, x, y = found[count], votes[best, 0], votes[best, 1]
            reach_x = _CELL_PX + 2.2 * math.exp(own[_LOG_SD, best // side, best % side])
            reach_y = _CELL_PX + 2.2 * math.exp(own[_LOG_SD + 1, best // side, best % side])
            for cell in range(side * side):
                vote, said = votes[cell, 2], own[:, cell // side, cell % side]
                if vote > 0.002 and ((votes[cell, 0] - x) / reach_x) ** 2 + ((votes[cell, 1] - y) / reach_y) ** 2 < 1:
                    votes[cell, 2] = 0
                    ball[col.CHANCE] += vote
                    ball[col.RADIUS] += vote * said[_LOG_RADIUS]
                    for axis in range(2):
                        ball[col.X + axis] += vote * votes[cell, axis]
                        ball[col.SD_X + axis] += vote * said[_LOG_SD + axis]
                    for colour in range(col.X_MM - col.COLOUR_ODDS):
                        ball[col.COLOUR_ODDS + colour] += vote * said[_COLOURS + colour]
            chance, total = ball[col.CHANCE], 0.0
            for axis in range(2):
                at = ball[col.X + axis] / chance + 0.5
                ball[OFF_MIDDLE] = max(ball[OFF_MIDDLE], abs(at - _SIDE_PX / 2) / _RADIUS_PX)
                ball[col.X + axis] = boxes[tile, axis] + scale * at
                ball[col.SD_X + axis] = scale * math.exp(ball[col.SD_X + axis] / chance)
            ball[col.RADIUS], ball[col.CHANCE] = (
                scale * _RADIUS_PX * math.exp(ball[col.RADIUS] / chance),
                min(chance, 1),
            )
            for column in range(col.COLOUR_ODDS, col.X_MM):
                total += math.exp(ball[column] / chance)
            for column in range(col.COLOUR_ODDS, col.X_MM):
                ball[column] = ball[column] / chance - math.log(total)
            if chance >= LEAST_CHANCE:
                count += 1
            else:
                for column in range(col.COLUMNS):
                    ball[column] = 0
    return found[:count]
