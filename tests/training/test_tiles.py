"""The drawn tiles, and the shipped network on tiles that it was not trained on."""

import numpy as np
import pytest

from cuelift.detection import columns as col
from cuelift.detection.network import look
from training import tiles

pytestmark = pytest.mark.slow
UNSEEN_SEED = 1000


def test_a_seed_and_a_number_always_give_the_same_tile():
    one, again, other = (tiles.draw_tile(5, number) for number in (7, 7, 8))
    assert all(np.array_equal(*pair) for pair in zip(one, again, strict=True))
    assert not np.array_equal(one[0], other[0])


def test_the_shipped_network_finds_places_and_names_drawn_balls():
    found, false, errors_px, named = [], 0, [], []
    middle = (tiles.SIDE_PX - 1) / 2
    for picture, facts in zip(*tiles.draw_tiles(UNSEEN_SEED, range(1500)), strict=True):
        said = look(picture, np.array([[middle, middle, 5.0]]))
        said = said[said[:, col.CHANCE] > 0.5]
        apart = np.linalg.norm(facts[:, None, :2] - said[col.PX], axis=2)
        false += np.count_nonzero(apart[facts[:, tiles.SHOWN] > 0].min(axis=0, initial=9) > 2.5)
        for ball in np.flatnonzero((facts[:, tiles.SHOWN] > 0.5) & (np.abs(facts[:, :2] - middle).max(axis=1) < 5)):
            found.append(apart[ball].min(initial=9) < 2.5)
            if found[-1]:
                errors_px.append(apart[ball].min())
                if (colour := facts[ball, tiles.COLOUR]) >= 0:
                    named.append(said[apart[ball].argmin(), col.COLOUR_ODDS : col.X_MM].argmax() == colour)
    print(
        f"{np.mean(found):.3f} of {len(found)} found, {false} false, "
        f"{np.median(errors_px):.2f} px, {np.mean(named):.3f} named"
    )
    # The tiles are drawn to be hard. These bounds are a little outside what docs/network.md reports.
    assert np.mean(found) > 0.81
    assert false < 0.03 * 1500
    assert np.median(errors_px) < 0.46
    assert np.mean(named) > 0.9
