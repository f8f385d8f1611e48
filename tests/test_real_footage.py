"""The figures of docs/accuracy.md, on real labelled footage. Run with -s to see them."""

import json
import math
from collections import Counter
from functools import cache

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.calibration.camera import Camera
from cuelift.game.snooker import SNOOKER
from cuelift.video.reader import read_frames
from support.looks import LOOKS, marked_pictures, restyled

pytestmark = pytest.mark.slow
SPOTS_MM = SNOOKER.table.spots_mm


@pytest.fixture(scope="module")
def labels(footage):
    return json.loads((footage / "labels.json").read_text())


@cache
def analysed(path):
    return cuelift.analyse(path, workers=1, score_bar=False)


def on_ball(px, label):
    return math.dist(px, label[:2]) <= label[2] / 2 + 2


def on_main(clip, frame):
    return any(first <= frame <= last for first, last in clip["main_camera"])


def test_the_cue_ball_is_found_under_every_look(footage, labels):
    right = {look: [] for look in LOOKS}
    for entry in (entry for entry in (*labels["clips"], *labels["stills"]) if "cue" in entry):
        for _, bgr, label in marked_pictures(footage, entry):
            for look, (_, scale, _) in LOOKS.items():
                cue_ball = cuelift.identify(cv2.imdecode(restyled(bgr, look, label), cv2.IMREAD_COLOR)).cue_ball
                right[look].append(bool(cue_ball) and on_ball(cue_ball.px, np.multiply(label, scale)))
    print({look: f"{sum(hits)}/{len(hits)}" for look, hits in right.items()})
    assert min(np.mean(hits) for hits in right.values()) >= 0.98


def test_other_cameras_get_no_wrong_cue_ball(footage, labels):
    clips = [clip for clip in labels["clips"] if "cue" in clip and not on_main(clip, 0)]
    assert clips
    for clip in clips:
        (frame,) = read_frames(footage / clip["file"], [0])
        cue_ball = cuelift.identify(frame.picture.bgr()).cue_ball
        assert cue_ball is None or on_ball(cue_ball.px, clip["cue"]["0"]), clip["file"]


def test_stills_have_the_right_balls_in_the_right_places(footage, labels):
    miscounts, off_spot_mm, total = [], [], 0
    for still in (still for still in labels["stills"] if "counts" in still):
        balls = cuelift.identify(footage / still["file"]).balls
        found, true = Counter(ball.colour for ball in balls), Counter(still["counts"])
        miscounts.append((found - true).total() + (true - found).total())
        total += true.total()
        off_spot_mm += [math.dist(ball.mm, SPOTS_MM[ball.colour]) for ball in balls if ball.colour in SPOTS_MM]
    spotted_mm = [distance for distance in off_spot_mm if distance < 60]
    print(f"{miscounts.count(0)}/{len(miscounts)} exact, {sum(miscounts)}/{total} miscounted,", end=" ")
    print(f"{np.median(spotted_mm):.1f} mm from the spot for {len(spotted_mm)} colours")
    assert miscounts.count(0) / len(miscounts) >= 0.96
    assert sum(miscounts) / total <= 0.01
    assert np.median(spotted_mm) <= 5


def followed(clip, ball, points):
    """For each main-camera frame around which the labelled ball shifts by over 4 pixels, whether a point is on it."""
    marks = {int(frame): label for frame, label in clip[ball].items()}
    return [
        frame in points and on_ball(points[frame], label)
        for frame, label in marks.items()
        if on_main(clip, frame)
        if np.ptp([marks[near][:2] for near in range(frame - 3, frame + 4) if near in marks], axis=0).max() > 4
    ]


def cue_ball_travels(clip):
    for first, last in clip["main_camera"]:
        marks = np.array([label for frame, label in clip.get("cue", {}).items() if first <= int(frame) <= last])
        if len(marks) and np.ptp(marks[:, :2], axis=0).max() > 2 * np.median(marks[:, 2]):
            return True
    return False


def end_error_mm(clip, analysis):
    last = max(frame for frame in map(int, clip["cue"]) if on_main(clip, frame))
    view = min(analysis.views, key=lambda view: max(view.start_frame - last, last - view.end_frame))
    (white,) = (ball for ball in analysis.shots[-1].after if ball.colour == "white")
    return math.dist(white.mm, Camera.of(view.camera, SNOOKER.table).ball_mm(clip["cue"][str(last)][:2]))


def test_clips_give_their_shots_pots_and_paths(footage, labels):
    counts, pots, cue_frames, object_frames, strays, ends_mm = [], [], [], [], [], []
    for clip in labels["clips"]:
        analysis = analysed(footage / clip["file"])
        tracks = [track for shot in analysis.shots for track in shot.tracks]
        paths = [(track.colour, dict(zip(track.frame.tolist(), track.px, strict=True))) for track in tracks]
        white = {frame: px for colour, path in paths if colour == "white" for frame, px in path.items()}
        marks = {int(frame): label for frame, label in clip.get("cue", {}).items()}
        strays += [math.dist(px, marks[frame][:2]) > marks[frame][2] for frame, px in white.items() if frame in marks]
        if "shots" in clip or cue_ball_travels(clip):
            counts.append(len(analysis.shots) == len(clip.get("shots", [None])))
        found = [shot.to_dict()["pots"] for shot in analysis.shots]
        pots += [found[number : number + 1] == [true] for number, true in enumerate(clip.get("shots", []))]
        if cue_ball_travels(clip):
            cue_frames += followed(clip, "cue", white)
            ends_mm.append(end_error_mm(clip, analysis))
        if "object" in clip:
            others = [path for colour, path in paths if colour != "white"] or [{}]
            object_frames += max((followed(clip, "object", path) for path in others), key=sum)
    shares = {"counts": counts, "pots": pots, "cue": cue_frames, "object": object_frames, "stray": strays}
    print({name: f"{sum(flags)}/{len(flags)}" for name, flags in shares.items()})
    print(f"{len(ends_mm)} ends: median {np.median(ends_mm):.1f} mm, worst {max(ends_mm):.1f} mm")
    assert np.mean(counts) >= 0.97
    assert np.mean(pots) == 1
    assert np.mean(cue_frames) >= 0.98
    assert np.mean(object_frames) >= 0.96
    assert np.mean(strays) <= 0.005
    assert np.median(ends_mm) <= 6
    assert max(ends_mm) <= 30


def test_shots_that_are_cut_across_give_their_strike_hit_and_pots(footage, labels):
    right = {"count": [], "strike": [], "hit": [], "pots": []}
    for clip in (clip for clip in labels["clips"] if "stroke" in clip):
        shots, true = analysed(footage / clip["file"]).shots, clip["stroke"]
        right["count"].append(len(shots) == 1)
        right["strike"].append(bool(shots[0].cue_speed_mm_s) and abs(shots[0].start_frame - true["strike"]) <= 3)
        right["hit"].append(shots[0].first_hit == true["first_hit"])
        right["pots"].append(shots[0].to_dict()["pots"] == true["pots"])
    print({name: f"{sum(flags)}/{len(flags)}" for name, flags in right.items()})
    assert min(map(np.mean, right.values())) >= 0.86


def test_club_pictures_are_measured_and_pool_tables_are_not(footage, labels):
    named = []
    for still in (still for still in labels["stills"] if "balls" in still):
        balls = cuelift.identify(footage / still["file"]).balls
        named += [
            any(it.colour == colour and on_ball(it.px, label) for it in balls) for colour, *label in still["balls"]
        ]
    print(f"{sum(named)}/{len(named)} balls")
    assert np.mean(named) >= 0.96
    pool = [cuelift.identify(footage / still["file"]) for still in labels["stills"] if still.get("not_snooker")]
    assert {layout.camera is None for layout in pool} == {True}


def test_a_table_of_another_size_is_declined_with_a_reason(footage, labels):
    others = [analysed(footage / clip["file"]) for clip in labels["clips"] if clip.get("other_table")]
    assert others
    assert [it.source for it in others if it.views or not it.warnings] == []


def test_score_bars_are_read_exactly(footage, labels):
    stills = [still for still in labels["stills"] if "score_bar" in still]
    read = [cuelift.identify(footage / still["file"], score_bar=True).to_dict()["score_bar"] for still in stills]
    assert np.mean([bar == still["score_bar"] for bar, still in zip(read, stills, strict=True)]) >= 0.97
