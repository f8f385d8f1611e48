import numpy as np
import pytest

from cuelift.baselines.pose import camera_over
from cuelift.game.snooker import SNOOKER
from cuelift.synthetic.venue import Lens

SIZE = (1280, 720)


@pytest.mark.parametrize("position_mm", [(0, -7500, 3600), (80, -3200, 1200), (4000, -5000, 3000)])
def test_one_plane_gives_back_the_camera(position_mm):
    true = Lens(position_mm, (0, 0, 0), np.linalg.norm(position_mm) / 2200).camera(SIZE)
    camera, oddness = camera_over(-3 * true.plane(40), SNOOKER.table, SIZE)
    assert camera.position_mm == pytest.approx(position_mm, abs=30)
    assert camera.plane(40) / camera.plane(40)[2, 2] == pytest.approx(true.plane(40) / true.plane(40)[2, 2], abs=1e-9)
    assert oddness < 1


def test_from_straight_above_the_height_is_the_usual_one_and_a_stretch_is_odd():
    plane = np.array([[0, 0.3, 640], [0.3, 0, 360], [0, 0, 1]])
    camera, oddness = camera_over(plane, SNOOKER.table, SIZE)
    assert camera.position_mm == pytest.approx([0, 0, 6040], abs=5)
    assert oddness < 0.1
    assert camera_over(plane * [1.1, 1, 1], SNOOKER.table, SIZE)[1] > 10
