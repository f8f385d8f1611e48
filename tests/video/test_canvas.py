import cv2
import numpy as np
import pytest

from cuelift.video.canvas import NOISE_LEVELS, Canvas, is_repeat, quick_bgr
from cuelift.video.picture import Picture
from cuelift.video.steadying import SteadyPicture
from cuelift.video.tiles import TILE_PX

SIZES = [(96, 160), (90, 150), (75, 133)]


def table(size, ball_px=None, shift_px=(0, 0)):
    bgr = np.full((*size, 3), (20, 140, 30), np.uint8)
    cv2.circle(bgr, (40, 40), 9, (30, 30, 220), -1)
    if ball_px:
        cv2.circle(bgr, ball_px, 4, (230, 240, 240), -1)
    shift = np.column_stack([np.eye(2), shift_px])
    bgr = cv2.warpAffine(cv2.GaussianBlur(bgr, (0, 0), 1), shift, size[::-1], borderMode=cv2.BORDER_REPLICATE)
    return Picture.from_bgr(bgr)


def all_tiles(size):
    return np.ones([-(-side // TILE_PX) for side in size], np.uint8)


@pytest.mark.parametrize("size", SIZES)
def test_the_canvas_follows_a_ball_in_the_last_tile(size):
    x, y = size[1] - 2, size[0] - 4
    first, later, tiles = table(size), table(size, (x, y)), all_tiles(size)
    canvas = Canvas(first, tiles)
    assert not canvas.changes(first, tiles, resampled=False).any()
    changed = canvas.changes(later, tiles, resampled=False)
    assert changed[y // TILE_PX, x // TILE_PX]
    assert changed.sum() <= 4
    canvas.take(later, changed)
    assert np.abs(canvas.bgr.astype(int) - quick_bgr(later))[:-1, :-1].max() < 3 * NOISE_LEVELS
    assert not canvas.changes(later, tiles, resampled=False).any()


@pytest.mark.parametrize("size", SIZES)
def test_quick_colours_are_the_pictures_own(size):
    picture = table(size)
    assert np.abs(quick_bgr(picture).astype(int) - picture.bgr()).mean() < 1


def test_a_small_ball_is_no_repeat():
    assert is_repeat(table(SIZES[0]), table(SIZES[0]))
    assert not is_repeat(table(SIZES[0], (100, 70)), table(SIZES[0]))


@pytest.mark.parametrize("shift_px", [(0.5, 0.25), (-3.3, 2.6), (7, -5)])
def test_in_a_steadied_picture_only_what_moved_on_the_table_changes(shift_px):
    size = SIZES[0]
    first, tiles, motion = table(size), all_tiles(size), np.eye(3)
    motion[:2, 2] = shift_px
    steady = SteadyPicture(first).of(table(size, (104, 56), shift_px), motion, tiles)
    changed = Canvas(first, tiles).changes(steady, tiles, resampled=True)
    assert np.argwhere(changed).tolist() == [[56 // TILE_PX, 104 // TILE_PX]]


def test_a_square_has_changed_only_if_a_fair_share_of_it_has():
    size = SIZES[0]
    canvas, squares = (
        Canvas(table(size), all_tiles(size)),
        np.array([[33, 33, 47, 47], [60, 20, 150, 90], [0, 0, 0, 0]]),
    )
    speck, shifted = table(size, (100, 50)), table(size, shift_px=(3, 0))
    assert canvas.changed_squares(speck, squares, resampled=False).tolist() == [False, False, False]
    assert canvas.changed_squares(shifted, squares, resampled=False).tolist() == [True, False, False]
