"""What a run costs, measured on a loop of one clip: a simulated one, or any H.264 file given with --clip.

python benchmarks/season.py start      time to `--help` and to a first result
python benchmarks/season.py stages     where one core's time goes, beside decoding every frame
python benchmarks/season.py scaling    wall time by number of workers, beside decoding every frame
python benchmarks/season.py memory     peak memory of each process at 6 and 60 minutes of 1080p
"""

import argparse
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from cuelift.startup import quicken

quicken()
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import av  # noqa: E402
import psutil  # noqa: E402

import cuelift  # noqa: E402
from cuelift.season.pool import usable_cores  # noqa: E402
from cuelift.synthetic.scenes import film_scene  # noqa: E402
from cuelift.video.reader import probe  # noqa: E402
from support.commands import COMMAND  # noqa: E402
from support.recode import loop  # noqa: E402

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
SAMPLE_S = 0.002
# A sample belongs to the first of these that is on the stack.
STAGES = {
    "cuelift.video.index": "index the file",
    "cuelift.video.layout": "wrap or convert frames",
    "cuelift.video.reader": "decode",
    "cuelift.calibration.registration": "register the table",
    "cuelift.detection.scan": "find candidates",
    "cuelift.vision": "watch for cuts and tables",
    "cuelift.identity": "identify balls",
    "cuelift.tracking": "choose frames, track, find shots",
    "cuelift.season": "schedule and store",
}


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
    print(f"cuelift --help        {wall_s('--help', repeats=10):.2f} s")
    print(
        f"cuelift analyse CLIP  {wall_s('analyse', clip, repeats=5):.2f} s  ({probe(clip).duration_s:.0f} s of video)"
    )
    wall_s("analyse", clip, "-o", folder / "results")
    print(f"the same, if stored   {wall_s('analyse', clip, '-o', folder / 'results', repeats=3):.2f} s")


def stages(clip, folder):
    video, spent_s, last_s = looped(clip, folder, 2), Counter(), 0.0

    def sample(_, frame):
        # Python delivers the signal only when a native call has returned, so weigh it by the time since the last.
        nonlocal last_s
        modules = []
        while frame:
            modules.append(frame.f_globals.get("__name__", ""))
            frame = frame.f_back
        stage = next((name for key, name in STAGES.items() if any(m.startswith(key) for m in modules)), "other")
        now_s = time.process_time()
        spent_s[stage], last_s = spent_s[stage] + now_s - last_s, now_s

    cuelift.analyse(clip, output=folder / "warm", workers=1)
    signal.signal(signal.SIGPROF, sample)
    last_s = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, SAMPLE_S, SAMPLE_S)
    analysis = cuelift.analyse(video, output=folder / "results", workers=1)
    signal.setitimer(signal.ITIMER_PROF, 0)
    before_s = time.process_time()
    bare_decode_s(video, threads=1)
    decode_s = time.process_time() - before_s
    print(f"{analysis.frames} frames, {len(analysis.shots)} shots\n{'':34}ms a frame  x bare decode")
    for stage, seconds in [*spent_s.most_common(), ("all", spent_s.total()), ("bare decode, one thread", decode_s)]:
        print(f"{stage:34}{1000 * seconds / analysis.frames:10.3f}{seconds / decode_s:15.2f}")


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


def memory(clip, folder):
    for minutes in (6, 60):
        video, store, peaks_mb = looped(clip, folder, minutes), folder / f"results-{minutes}", Counter()
        with psutil.Popen([*COMMAND, "analyse", video, "-o", store], **QUIET) as run:
            while run.poll() is None:
                with suppress(psutil.Error):
                    for process in (run, *run.children()):
                        peaks_mb[process.pid] = max(peaks_mb[process.pid], process.memory_info().rss / 1e6)
                time.sleep(0.05)
        if run.returncode:
            sys.exit(f"the run ended with status {run.returncode}")
        main_mb, shots = peaks_mb.pop(run.pid), len(cuelift.load(store).shots)
        workers = ", ".join(f"{peak_mb:.0f}" for peak_mb in peaks_mb.values()) or "none"
        print(f"{minutes:2} minutes, {shots} shots: main process {main_mb:.0f} MB; other workers {workers} MB")


def main():
    benchmarks = {benchmark.__name__: benchmark for benchmark in (start, stages, scaling, memory)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--clip", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        scene, size = ("long-wait", (1920, 1080)) if args.benchmark == "memory" else ("pot", (1280, 720))
        clip = args.clip or film_scene(scene, Path(scratch, "clip.mp4"), size=size).path
        wall_s("analyse", clip)  # so that the kernels are cached
        benchmarks[args.benchmark](clip, Path(scratch))


if __name__ == "__main__":
    main()
