"""How fast pictures and video are analysed, as ratios to decoding them. Prints the tables of docs/speed.md.

python benchmarks/vision.py identify JPEG...    beside decoding the same picture
python benchmarks/vision.py analyse VIDEO       the whole command, beside decoding every frame with PyAV's threads
"""

import argparse
import json
import subprocess
import sys
import time
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import av
import cv2
import numpy as np

import cuelift
from cuelift.pipeline.warm_up import warm_up

SETTINGS = {"default": [], "lean": ["--cameras", "whole", "--no-score-bar"]}


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def identify(paths):
    ratios = []
    for path in paths:
        decode = partial(cv2.imdecode, np.fromfile(path, np.uint8), cv2.IMREAD_COLOR)
        bgr = decode()
        camera = cuelift.identify(bgr).camera
        works = decode, partial(cuelift.identify, bgr), partial(cuelift.identify, bgr, camera=camera)
        rounds = [[seconds(work) for work in works] for _ in range(7)]
        floor, registering, known = map(median, zip(*rounds, strict=True))
        ratios.append((registering / floor, known / floor, floor * 1e3))
    print(f"| `identify`, {len(paths)} pictures | median | worst |\n|---|---|---|")
    names = "with registration, in JPEG decodes", "with a known camera, in JPEG decodes", "one JPEG decode, ms"
    for name, column in zip(names, zip(*ratios, strict=True), strict=True):
        print(f"| {name} | {median(column):.1f} | {max(column):.1f} |")


def decode_all(path):
    with av.open(path) as video:
        video.streams.video[0].thread_type = "AUTO"
        for _ in video.decode(video=0):
            pass


def analyse(paths):
    warm_up()
    print("| video | length, s | shots | times real time | times bare decode |\n|---|---|---|---|---|")
    for path, (name, flags) in product(paths, SETTINGS.items()):
        floor_s, start = seconds(partial(decode_all, path)), time.perf_counter()
        command = [sys.executable, "-c", "from cuelift.cli.main import main; main()", "analyse", path, "--json", *flags]
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        took_s, result = time.perf_counter() - start, json.loads(printed)
        figures = f"{result['duration_s']:.0f} | {len(result['shots'])} | {result['duration_s'] / took_s:.0f}"
        print(f"| {Path(path).stem}, {name} | {figures} | {took_s / floor_s:.2f} |")


if __name__ == "__main__":
    checks = {check.__name__: check for check in (identify, analyse)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("files", nargs="+")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    checks[arguments.check](arguments.files)
