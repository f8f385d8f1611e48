"""The pictures, videos and marks that `evaluation.py` measures, made in a scratch folder."""

import csv
import json
import pickle
import sys
from concurrent.futures import Executor
from pathlib import Path

import cv2

from cuelift.synthetic.scenes import film_scene
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue
from cuelift.video.reader import read_frames

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.looks import LOOKS, marked_pictures, restyled

EXTRAS = {"plain": None, "hand": "hand", "rest": "rest", "glove": "glove", "shadow": "shadow"}
FLOOR, _EVERY = "floor", 15  # frames between marks
SCENES = ("pot", "break-off", "cut-away", "late-join", "rattle", "respot")
STILL_VENUES, CLIP_VENUES = range(1000, 1020), range(1000, 1012)  # seeds that no test uses


def prepare(footage: Path, scratch: Path, executor: Executor, *, with_clips: bool) -> None:
    """Write marks.csv, whose venues are the looks and the kinds of simulated still, and truth.pickle."""
    labels = json.loads((footage / "labels.json").read_text())
    clips = [executor.submit(_film, scratch, seed) for seed in CLIP_VENUES if with_clips]
    stills = [executor.submit(_simulate, scratch, seed) for seed in STILL_VENUES]
    labelled = [entry for entry in (*labels["clips"], *labels["stills"]) if "cue" in entry]
    real = [executor.submit(_restyle, footage, scratch, entry) for entry in labelled]
    real += [executor.submit(_floor, footage, scratch, clip) for clip in labels["clips"] if "cue" in clip]
    simulated = [pair for job in stills for pair in job.result()]
    truth = {"stills": {row[0]: balls for row, balls in simulated}, "clips": [job.result() for job in clips]}
    (scratch / "truth.pickle").write_bytes(pickle.dumps(truth))
    rows = [*(row for job in real for row in job.result()), *(row for row, _ in simulated)]
    with (scratch / "marks.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("source", "x", "y", "venue"), *rows])


def _venue(seed):
    return make_venue(seed, "roof" if seed % 5 == 4 else "main")


def _film(scratch, seed):
    scene = SCENES[seed % len(SCENES)]
    return film_scene(scene, scratch / f"{scene}-{seed}.mp4", seed, (960, 540), venue=_venue(seed))


def _simulate(scratch, seed):
    made = []
    for number, (name, extra) in enumerate(EXTRAS.items()):
        still = make_still(seed * len(EXTRAS) + number, venue=_venue(seed), extra=extra)
        file = f"simulated-{name}-{seed}.png"
        cv2.imwrite(str(scratch / file), still.bgr)
        made.append(((file, *(f"{value:.2f}" for value in still.balls[0].px), f"simulated {name}"), still.balls))
    return made


def _floor(footage, scratch, clip):
    cue, rows = {int(frame): label for frame, label in clip["cue"].items()}, []
    elsewhere = [it for it in cue if not it % _EVERY and not any(a <= it <= b for a, b in clip["main_camera"])]
    for frame in read_frames(footage / clip["file"], elsewhere):
        file = f"{Path(clip['file']).stem}-f{frame.index:03}-floor.png"
        cv2.imwrite(str(scratch / file), frame.picture.bgr())
        rows.append((file, *cue[frame.index][:2], FLOOR))
    return rows


def _restyle(footage, scratch, entry):
    rows = []
    for name, bgr, label in marked_pictures(footage, entry):
        for look, (_, scale, _) in LOOKS.items():
            restyled(bgr, look, label).tofile(scratch / f"{name}-{look}.jpg")
            rows.append((f"{name}-{look}.jpg", *(f"{(at + 0.5) * scale - 0.5:.2f}" for at in label[:2]), look))
    return rows
