"""What a run costs, measured on a loop of one clip: a simulated one, or any H.264 file given with --clip.

python benchmarks/season.py start      time to `--help` and to a first result
python benchmarks/season.py serial     the serial share of the work, locally and on Dask, and a season's hours
python benchmarks/season.py scaling    wall time by number of workers, beside decoding every frame
python benchmarks/season.py long       speed, a season's hours, and memory from first to last, over 30 minutes

The shots of a short loop are measured and then dropped as replays. For `long`, give a 1080p clip of several shots.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

from cuelift.startup import quicken

quicken()
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import av  # noqa: E402
import numpy as np  # noqa: E402
import psutil  # noqa: E402
from distributed import Client  # noqa: E402

import cuelift  # noqa: E402
from cuelift.season import analyse  # noqa: E402
from cuelift.season.pool import usable_cores  # noqa: E402
from cuelift.synthetic.scenes import film_scene  # noqa: E402
from cuelift.video.reader import probe  # noqa: E402
from support.commands import COMMAND, started  # noqa: E402
from support.recode import loop  # noqa: E402

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
SEASON_H = 541


def wall_s(*args, repeats=1):
    times_s = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([*COMMAND, *map(str, args)], check=True, **QUIET)
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def looped(clip, folder, minutes):
    return loop(clip, folder / f"{minutes}.mp4", max(1, round(minutes * 60 / probe(clip).duration_s)))


def bare_decode_s(video, threads):
    start = time.perf_counter()
    with av.open(str(video)) as container:
        stream = container.streams.video[0]
        stream.thread_type, stream.thread_count = "AUTO", threads
        for _ in container.decode(stream):
            pass
    return time.perf_counter() - start


def start(clip, folder):
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "kernels")):
        print(f"the first analysis    {wall_s('analyse', clip):.0f} s")
    print(f"cuelift --help        {wall_s('--help', repeats=10):.2f} s")
    print(
        f"cuelift analyse CLIP  {wall_s('analyse', clip, repeats=5):.2f} s  ({probe(clip).duration_s:.0f} s of video)"
    )
    wall_s("analyse", clip, "-o", folder / "results")
    print(f"the same, if stored   {wall_s('analyse', clip, '-o', folder / 'results', repeats=3):.2f} s")


def serial(clip, folder):
    """A season is large, so its main process only schedules and stores. That is forced here for two videos."""
    videos = [shutil.copy(clip, folder / f"{number}.mp4") for number in range(2)]
    analyse._UNATTENDED_BYTES = 0
    cuelift.analyse(videos[0], output=folder / "imports", workers=1)  # a season pays for these once

    before = os.times()
    batch = cuelift.analyse(videos, output=folder / "local")
    user_s, system_s, *children_s = (now - then for now, then in zip(os.times()[:4], before[:4], strict=True))
    video_s = sum(it.duration_s for it in batch)
    show_share("local: main process", user_s + system_s, sum(children_s), video_s)

    with dask_cluster(folder) as (address, scheduler, workers):
        cuelift.analyse(videos[0], scheduler=address)
        groups = [psutil.Process()], [scheduler], workers
        run = partial(cuelift.analyse, videos, output=folder / "dask", scheduler=address)
        run_s, (own_s, scheduler_s, workers_s) = spent_s(run, groups)
        pause_s, (_, idle_s, _) = spent_s(partial(time.sleep, 10), groups)
    idle_s *= run_s / pause_s  # heartbeats, which grow with the time and not with the work
    show_share("Dask: main process", own_s, workers_s, video_s)
    show_share("Dask: scheduler", scheduler_s - idle_s, workers_s, video_s)
    print(f"  idle, the scheduler takes {idle_s:.2f} s more")


@contextmanager
def dask_cluster(folder):
    """The address, the scheduler's process and those of the workers, one for each core."""
    file = folder / "scheduler.json"
    dask = partial(started, program=[sys.executable, "-m", "dask"], **QUIET)
    flags = "--scheduler-file", file, "--host", "127.0.0.1", "--no-dashboard"
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", *flags, "--port", "0", "--dashboard-address", "127.0.0.1:0"))
        workers = [
            stack.enter_context(dask("worker", *flags, "--no-nanny", "--nthreads", "1")) for _ in range(usable_cores())
        ]
        with Client(scheduler_file=str(file)) as client:
            client.wait_for_workers(len(workers))
            address = client.scheduler.address
        yield address, psutil.Process(scheduler.pid), [psutil.Process(worker.pid) for worker in workers]


def spent_s(action, groups):
    """The wall time of the action, and the processor time of each group of processes."""

    def clocks_s():
        return [time.perf_counter(), *(sum(sum(it.cpu_times()[:2]) for it in group) for group in groups)]

    before = clocks_s()
    action()
    passed_s, *groups_s = (now - then for now, then in zip(clocks_s(), before, strict=True))
    return passed_s, groups_s


def show_share(name, serial_s, workers_s, video_s):
    print(f"{name} {serial_s:.2f} s, workers {workers_s:.1f} s: {serial_s / (serial_s + workers_s):.1%} serial")
    for cores in (8, 64):
        print(f"  {SEASON_H} hours on {cores} cores: {SEASON_H * (serial_s + workers_s / cores) / video_s:.1f} hours")


def scaling(clip, folder):
    video = looped(clip, folder, 6)
    duration_s, decode_s = probe(video).duration_s, bare_decode_s(video, threads=0)
    print(f"{duration_s:.0f} s of video; bare decode on {usable_cores()} cores {decode_s:.1f} s")
    print("workers  wall s  x real time  x bare decode  speed-up")
    alone_s = None
    for workers in sorted({2**power for power in range(usable_cores().bit_length())} | {usable_cores()}):
        seconds = wall_s("analyse", video, "--json", "--workers", workers)
        alone_s = alone_s or seconds
        print(
            f"{workers:7}{seconds:8.1f}{duration_s / seconds:13.1f}{seconds / decode_s:15.2f}{alone_s / seconds:10.2f}"
        )


def long(clip, folder):
    video, store, samples_mb = looped(clip, folder, 30), folder / "results", defaultdict(list)
    duration_s = probe(video).duration_s
    decode_s = bare_decode_s(clip, threads=0) * duration_s / probe(clip).duration_s
    started_s = time.perf_counter()
    with psutil.Popen([*COMMAND, "analyse", video, "-o", store], **QUIET) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                for process in (run, *run.children()):
                    samples_mb[process.pid].append(process.memory_info().rss / 1e6)
            time.sleep(0.2)
    if run.returncode:
        sys.exit(f"the run ended with status {run.returncode}")
    took_s = time.perf_counter() - started_s
    print(
        f"{duration_s / 60:.0f} minutes: {duration_s / took_s:.1f} x real time, {took_s / decode_s:.2f} x bare decode"
    )
    print(f"{SEASON_H} hours on 8 cores: {SEASON_H * took_s / duration_s * usable_cores() / 8:.1f} hours")
    for pid, its in samples_mb.items():
        peaks = ", ".join(f"{quarter.max(initial=0):.0f}" for quarter in np.array_split(its, 4))
        print(f"{'main process' if pid == run.pid else 'worker'}: at most {peaks} MB in each quarter of the run")


def main():
    benchmarks = {benchmark.__name__: benchmark for benchmark in (start, serial, scaling, long)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--clip", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        scene, size = ("long-wait", (1920, 1080)) if args.benchmark == "long" else ("pot", (1280, 720))
        clip = args.clip or film_scene(scene, Path(scratch, "clip.mp4"), size=size).path
        wall_s("analyse", clip)  # so that the kernels are cached
        benchmarks[args.benchmark](clip, Path(scratch))


if __name__ == "__main__":
    main()
