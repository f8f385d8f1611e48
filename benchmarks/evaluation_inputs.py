"""The pictures, videos and marks that `evaluation.py` measures, made in a scratch folder."""

import csv
import json
import pickle
from concurrent.futures import Executor
from pathlib import Path

import cv2
import numpy as np

from cuelift.synthetic.scenes import film_scene
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue
from cuelift.video.reader import read_frames
from cuelift.video.stills import read_still

# Gains of blue, green and red, the scale, and the JPEG quality.
LOOKS = {
    "clean": ((1, 1, 1), 1, 97),
    "dim": ((0.55, 0.55, 0.55), 1, 90),
    "bright": ((1.35, 1.35, 1.35), 1, 90),
    "warm": ((0.65, 0.92, 1.12), 1, 90),
    "cool": ((1.2, 0.95, 0.72), 1, 90),
    "360p": ((1, 1, 1), 0.5, 60),
    "shadow": ((1, 1, 1), 1, 90),
}
EXTRAS = {"plain": None, "hand": "hand", "rest": "rest", "glove": "glove", "shadow": "shadow"}
SCENES = ("pot", "break-off", "cut-away", "late-join", "rattle", "respot")
STILL_VENUES, CLIP_VENUES = range(1000, 1020), range(1000, 1012)  # seeds that no test uses
_EVERY = 45  # frames between marks in a clip


def prepare(footage: Path, scratch: Path, executor: Executor) -> None:
    """Write marks.csv, whose venues are the looks and the kinds of simulated still, and truth.pickle."""
    labels = json.loads((footage / "labels.json").read_text())
    clips = [executor.submit(_film, scratch, seed) for seed in CLIP_VENUES]
    stills = [executor.submit(_simulate, scratch, seed) for seed in STILL_VENUES]
    labelled = [entry for entry in (*labels["clips"], *labels["stills"]) if "cue" in entry]
    real = [executor.submit(_restyle, footage, scratch, entry) for entry in labelled]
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


def _marked_pictures(footage, entry):
    """A still, or a clip's first frame and every 45th in which the cue ball lies still, on the main camera."""
    path = footage / entry["file"]
    if "main_camera" not in entry:
        return [(path.stem, read_still(path), entry["cue"])]
    cue = {int(frame): label for frame, label in entry["cue"].items()}
    wanted = [
        frame
        for first, last in entry["main_camera"]
        for frame in range(first, last + 1)
        if frame in cue and frame % _EVERY == 0
        if not frame
        or np.ptp([cue[near][:2] for near in range(frame - 3, frame + 4) if near in cue], axis=0).max() <= 4
    ]
    return [(f"{path.stem}-f{it.index:03}", it.picture.bgr(), cue[it.index]) for it in read_frames(path, wanted)]


def _restyle(footage, scratch, entry):
    rows = []
    for name, bgr, (x, y, diameter) in _marked_pictures(footage, entry):
        for look, (gains, scale, quality) in LOOKS.items():
            lit = cv2.multiply(bgr, (*map(float, gains), 0))
            if look == "shadow":  # a soft one beside the cue ball, which takes about half of its light
                down, across = np.ogrid[: bgr.shape[0], : bgr.shape[1]]
                away = ((across - x - diameter) ** 2 + (down - y + diameter) ** 2) / (4 * diameter) ** 2
                lit = (bgr * (1 - 0.55 * np.exp(-away.astype(np.float32)))[..., None]).astype(np.uint8)
            lit = cv2.resize(lit, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
            cv2.imwrite(str(scratch / f"{name}-{look}.jpg"), lit, [cv2.IMWRITE_JPEG_QUALITY, quality])
            rows.append((f"{name}-{look}.jpg", *(f"{(at + 0.5) * scale - 0.5:.2f}" for at in (x, y)), look))
    return rows
