from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

from cuelift.report.journeys import journeys
from cuelift.report.listing import list_video
from cuelift.report.playback import play_video
from cuelift.season.store import Season
from cuelift.synthetic.scenes import stage_scene
from support import shots
from support.stores import store_of


def stored(folder, analysis):
    return Season(store_of(folder, {"a.mp4": analysis})).videos[0]


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        pytest.param({"seen": "part"}, [-600, 0], id="cut after the strike"),
        pytest.param({"seen": "part", "events": ()}, None, id="first seen rolling"),
        pytest.param({"seen": "none", "events": (), "tracks": ()}, [-600, 0], id="off camera"),
    ],
)
def test_a_shot_is_played_from_where_the_cue_ball_was_seen_at_rest(changes, place, tmp_path):
    video = stored(tmp_path, shots.analysis([replace(shots.red_pot(), **changes)]))
    assert list_video(video, video.table("attempts"))["columns"]["before"] == [place]


@pytest.mark.parametrize("scene", ["demo", "late-join", None])
def test_the_page_gets_the_journeys_that_a_rendered_video_draws(scene, tmp_path):
    video = stored(tmp_path, stage_scene(scene).truth().as_analysis() if scene else shots.match())
    for shot, details in zip(video.analysis().shots, play_video(video), strict=True):
        resting, moving = journeys(shot, video.snooker_table)
        assert len(details["resting"]) == len(resting)
        for journey, (_, potted, packed) in zip(moving, details["moving"], strict=True):
            points = np.frombuffer(b64decode(packed), [("moment", "<i4"), ("mm", "<i2", 2)])
            sent_ms, times_ms = points["moment"] >> 2, np.rint(1000 * (journey.t - shot.start_s))
            links = points["moment"][sent_ms.searchsorted(times_ms[1:])] & 3
            assert (potted, links.tolist()) == (journey.potted, journey.links.tolist())
            drawn_mm = np.column_stack([np.interp(times_ms, sent_ms, axis) for axis in points["mm"].T])
            assert drawn_mm == pytest.approx(journey.mm, abs=3.5)
