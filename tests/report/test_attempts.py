from dataclasses import replace

import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.records.shots import Event
from cuelift.report.attempts import attempt
from cuelift.report.journeys import journeys
from support import shots

POT = shots.pot_attempt()


def attempt_of(shot):
    return attempt(shot, shot.before[0].mm, journeys(shot, SNOOKER.table)[1], SNOOKER.table)


@pytest.mark.parametrize(("cut_deg", "miss_mm"), [(0, 0), (35, 0), (-70, 0), (20, 120)])
def test_a_pot_and_a_near_miss_are_measured_alike(cut_deg, miss_mm):
    tried = attempt_of(shots.pot_attempt(cut_deg, miss_mm))
    assert tried.potted == (miss_mm == 0)
    assert tried.cut_deg == pytest.approx(abs(cut_deg))
    assert tried.distance_mm == pytest.approx(1994 + 735, abs=20)


@pytest.mark.parametrize(
    "shot",
    [
        pytest.param(shots.pot_attempt(miss_mm=400), id="a safety, wide of the pocket"),
        pytest.param(replace(shots.pot_attempt(miss_mm=100), pots_known=False), id="it may have gone in"),
        pytest.param(replace(POT, tracks=POT.tracks[:1]), id="potted off camera, where a miss would not count either"),
        pytest.param(
            replace(POT, events=(Event("cushion", 5, 0.2, "white", "left", (0, 0)), *POT.events)), id="escape"
        ),
    ],
)
def test_what_is_no_attempt(shot):
    assert attempt_of(shot) is None
