"""Square tiles of a picture, by which work is kept to the few places that need it."""

import numpy as np

from cuelift.arrays import Ints, Pixels
from cuelift.jit import kernel
from cuelift.lanes import filled, greatest, load, most

TILE_PX = 16  # one vector of bytes; it sets what work costs, never what is seen


@kernel
def boxes_of(tiles: Pixels, height: int, width: int) -> Ints:
    """Rows of left, top, right and bottom (the last two exclusive) that cover the marked tiles.

    Each run of tiles joins a run above it, unless that would take in much that is not marked.
    """
    boxes = np.empty((tiles.size, 4), np.int64)
    count = 0
    for row in range(len(tiles)):
        top, column = row * TILE_PX, 0
        while column < tiles.shape[1]:
            first = column
            while column < tiles.shape[1] and tiles[row, column]:
                column += 1
            if column > first:
                left, right, into = first * TILE_PX, min(column * TILE_PX, width), count
                for other in range(count):
                    shift = max(abs(boxes[other, 0] - left), abs(boxes[other, 2] - right))
                    if boxes[other, 3] == top and shift <= 2 * TILE_PX:
                        into, left, right = other, min(left, boxes[other, 0]), max(right, boxes[other, 2])
                        break
                if into == count:
                    boxes[into, 1] = top
                    count += 1
                boxes[into, 0], boxes[into, 2], boxes[into, 3] = left, right, min(top + TILE_PX, height)
            column += 1
    return boxes[:count]


@kernel
def tiles_above(image: Pixels, floor: int) -> Pixels:
    """The tiles in which some pixel is above the floor."""
    tiles = np.empty((-(-len(image) // TILE_PX), -(-image.shape[1] // TILE_PX)), np.uint8)
    for row in range(len(tiles)):
        for column in range(tiles.shape[1]):
            highest = filled(np.uint8(0), TILE_PX)
            for y in range(row * TILE_PX, min((row + 1) * TILE_PX, len(image))):
                highest = most(highest, load(image, y, column * TILE_PX, TILE_PX))
            tiles[row, column] = greatest(highest) > floor
    return tiles
