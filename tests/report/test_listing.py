from dataclasses import replace

import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.records.shots import Ball
from cuelift.report.listing import row
from support import shots


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        pytest.param({"seen": "part"}, [-600, 0], id="cut after the strike"),
        pytest.param({"seen": "part", "events": ()}, None, id="first seen rolling"),
        pytest.param({"seen": "part", "events": (), "before": (Ball("white", (0, 900)),)}, [0, 900], id="seen earlier"),
        pytest.param({"seen": "none", "events": (), "tracks": ()}, [-600, 0], id="off camera"),
    ],
)
def test_a_shot_is_played_from_where_the_cue_ball_was_seen_at_rest(changes, place):
    assert row(replace(shots.red_pot(), **changes), (), SNOOKER.table)["before"] == place
