import numpy as np
import pytest

from cuelift.physics.friction import USUAL
from cuelift.physics.legs import COLUMNS, T, place_derivatives, state_at


@pytest.mark.parametrize("t", [0.05, 0.2, 1.5, 30], ids=["before", "sliding", "rolling", "stopped"])
def test_the_derivatives_are_those_of_the_place(t):
    values = np.array([10, -20, 1500, 400, -300, 200, 0.1, 0, 0, *USUAL.mean])

    def state(values):
        return state_at(values[:COLUMNS], values[COLUMNS:], t)

    derivatives = np.zeros((2, T + 3))
    place_derivatives(values[:COLUMNS], values[COLUMNS:], state(values), derivatives)
    steps = 1e-4 * np.eye(len(values))[[*range(T + 1), COLUMNS, COLUMNS + 1]]
    differences = [np.subtract(state(values + step), state(values - step))[:2] / 2e-4 for step in steps]
    assert derivatives == pytest.approx(np.transpose(differences), abs=1e-4)
