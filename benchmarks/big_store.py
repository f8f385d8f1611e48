"""Make a season's store from the truth of a few simulated frames, and time what is done with it.

python benchmarks/big_store.py DIR [--shots 100000] [--videos 250]

A store that DIR already holds is measured as it is. The browser is the system's Chromium, through Playwright.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
import psutil
import pyarrow as pa
from playwright.sync_api import sync_playwright

import cuelift
from cuelift.report.page import TRACKS_FOLDER, write_report
from cuelift.season.columns import numbers, with_columns
from cuelift.season.packing import to_tables
from cuelift.season.table_files import MARKER, id_of, table_file
from cuelift.season.upgrade import write_marker, write_table
from cuelift.startup import quicken
from cuelift.synthetic.scenes import stage_frame

SIMULATED_FRAMES = 4
PLAYERS = 128  # a professional tour
REPEATS = 5
STIR_MM = 5
OPENING = """
import sys, time
start = time.perf_counter()
import cuelift
shots = len(cuelift.load(sys.argv[1]).shots)
print(time.perf_counter() - start, time.process_time())
"""


def moved(record, **shifts):
    return replace(record, **{name: getattr(record, name) + by for name, by in shifts.items()})


def followed_by(match, frame):
    """One analysis after the other, as one video."""
    span = {"start_frame": match.frames, "end_frame": match.frames}
    span |= {"start_s": match.duration_s, "end_s": match.duration_s}
    moment, numbers = {"frame": match.frames, "t": match.duration_s}, len(match.shots)
    shots = [
        replace(
            moved(shot, **span, frame_of_play=len(match.frames_of_play)),
            tracks=tuple(moved(track, **moment) for track in shot.tracks),
            events=tuple(moved(event, **moment) for event in shot.events),
            break_index=None if shot.break_index is None else shot.break_index + len(match.breaks),
        )
        for shot in frame.shots
    ]
    runs = {"first_shot": numbers, "last_shot": numbers}
    return replace(
        moved(match, frames=frame.frames, duration_s=frame.duration_s),
        views=(*match.views, *(moved(replace(view, cameras=()), **span) for view in frame.views)),
        shots=(*match.shots, *shots),
        frames_of_play=(*match.frames_of_play, *(moved(it, **runs) for it in frame.frames_of_play)),
        breaks=(*match.breaks, *(moved(it, **runs, frame_of_play=len(match.frames_of_play)) for it in frame.breaks)),
    )


def simulated_match(shots):
    frames = cycle(stage_frame(seed).truth().as_analysis() for seed in range(SIMULATED_FRAMES))
    match = next(frames)
    while len(match.shots) < shots:
        match = followed_by(match, next(frames))
    return match


def renamed(table, video, names):
    for place, column in enumerate(table.column_names):
        if column in video:
            table = table.set_column(place, column, pa.repeat(video[column], len(table)))
        elif "player" in column or column == "winner":
            table = table.set_column(place, column, pa.array(map(names.get, table[column].to_pylist()), pa.string()))
    return table


def make_store(folder, shots, videos):
    """Every video is the same match under other names, with its resting balls stirred so that no two layouts are one.

    It ends with a whole frame, so fewer videos may do.
    """
    match = simulated_match(shots / videos)
    tables = to_tables({"video_id": ""}, match)
    cast = sorted({name for frame in match.frames_of_play for name in frame.players})
    for number in range(-(-shots // len(match.shots))):
        path = folder.resolve() / f"match-{number:04}.mp4"
        video = {"video_id": id_of(path), "source": path.name, "path": str(path)}
        names = {name: f"PLAYER {(number + 37 * place) % PLAYERS}" for place, name in enumerate(cast)}
        random, balls = np.random.default_rng(number), tables["balls"]
        places = {
            axis: numbers(balls, axis) + random.normal(0, STIR_MM, len(balls)).round(1) for axis in ("x_mm", "y_mm")
        }
        for name, table in (tables | {"balls": with_columns(balls, **places)}).items():
            write_table(table_file(folder, name, video["video_id"]), renamed(table, video, names))
    write_marker(folder)


def time_opening(folder):
    """In a new process, with the imports."""
    runs = [subprocess.check_output([sys.executable, "-c", OPENING, folder]).split() for _ in range(REPEATS)]
    wall_s, cpu_s = (median(map(float, column)) for column in zip(*runs, strict=True))
    print(f"load(DIR).shots       {wall_s:6.2f} s ({cpu_s:.2f} s of CPU)")


def time_writing(folder):
    start_s, cpu_s = time.perf_counter(), time.process_time()
    page = write_report(folder)
    wall_s, cpu_s = time.perf_counter() - start_s, time.process_time() - cpu_s
    tracks_mb = sum(file.stat().st_size for file in (folder / TRACKS_FOLDER).iterdir()) / 1e6
    sizes = f"page {page.stat().st_size / 1e6:.0f} MB, tracks {tracks_mb:.0f} MB"
    print(f"writing the report    {wall_s:6.1f} s ({cpu_s:.1f} s of CPU); {sizes}")
    return page


def time_similar(folder):
    """The first search reads every layout; later ones do not."""
    store, runs = cuelift.load(folder), []
    for shot in range(0, 10 * (REPEATS + 1), 10):
        start_s, cpu_s = time.perf_counter(), time.process_time()
        store.similar(store.videos["video_id"][0].as_py(), shot)
        runs.append((time.perf_counter() - start_s, time.process_time() - cpu_s))
    print("first similar layouts {:6.2f} s ({:.2f} s of CPU)".format(*runs[0]))
    print("later ones, at worst  {:6.2f} s ({:.2f} s of CPU)".format(*max(runs[1:])))


def launch(driver):
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return driver.chromium.launch(executable_path=executable)


def time_viewer(folder):
    """From the command until it listens, until the first shot is on the table, and until every video is listed."""
    command = [sys.executable, "-c", "from cuelift.cli.main import main; main()", "view", folder, "--no-browser"]
    runs, shots = [], len(cuelift.load(folder).shots)
    with sync_playwright() as driver:
        browser = launch(driver)
        for _ in range(REPEATS):
            page, start_s, run = browser.new_page(viewport={"width": 1400, "height": 900}), time.perf_counter(), []
            with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
                try:
                    address = server.stdout.readline().strip()
                    run += [time.perf_counter() - start_s, sum(server.cpu_times()[:2])]
                    page.goto(address)
                    for awaited in ("#stage .sphere", f"#count:text-is('{shots:,} shots')"):
                        page.locator(awaited).first.wait_for(timeout=0)
                        run += [time.perf_counter() - start_s, sum(server.cpu_times()[:2])]
                finally:
                    server.terminate()
            runs.append(run)
            page.close()
    figures = iter(map(median, zip(*runs, strict=True)))
    for step in ("viewer listens", "shows a shot", "lists every shot"):
        print(f"{step:21} {next(figures):6.2f} s ({next(figures):.2f} s of the server's CPU)")


def time_showing(file):
    """Until the first shot's balls are on the table."""
    runs = []
    with sync_playwright() as driver:
        browser = launch(driver)
        for _ in range(REPEATS):
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            tools = page.context.new_cdp_session(page)
            tools.send("Performance.enable", {"timeDomain": "threadTicks"})
            start_s = time.perf_counter()
            page.goto(file.resolve().as_uri(), timeout=0)
            page.locator("#stage .sphere").first.wait_for()
            wall_s = time.perf_counter() - start_s
            metrics = {it["name"]: it["value"] for it in tools.send("Performance.getMetrics")["metrics"]}
            runs.append((wall_s, metrics["ProcessTime"]))
            page.close()
    wall_s, cpu_s = map(median, zip(*runs, strict=True))
    print(f"showing it            {wall_s:6.2f} s ({cpu_s:.2f} s of CPU in the page's process)")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--shots", type=int, default=100_000)
    parser.add_argument("--videos", type=int, default=250)
    args = parser.parse_args()
    quicken()  # as the command does
    if not (args.folder / MARKER).exists():
        make_store(args.folder, args.shots, args.videos)
    print(cuelift.load(args.folder))
    time_opening(args.folder)
    time_similar(args.folder)
    time_viewer(args.folder)
    time_showing(time_writing(args.folder))
    print(
        f"Medians of {REPEATS} runs, but for the writing; {os.cpu_count()} cores at a load of {os.getloadavg()[0]:.1f}"
    )


if __name__ == "__main__":
    main()
