"""Prints the solver's comparison as Markdown and plots it: python -m benchmarks.solver [--plot FILE]"""

import argparse
import math
import platform
import sys
import time
from importlib.metadata import version
from pathlib import Path

from matplotlib.figure import Figure

from . import cases
from .contenders import LAPJV, NAMES, OURS, SCIPY

ROUNDS = 5
SECONDS_PER_TURN = 0.04
PEERS = NAMES[1:]
# On a busy machine the wall clock would flatter whoever is quickest. Windows' CPU clock is too coarse to use.
ONE_THREAD_CLOCK = time.perf_counter if sys.platform == "win32" else time.thread_time


def seconds_per_problem(job, clock):
    """Each contender's best time. They take turns, so that a change in the machine's load meets them all."""
    runners = {name: job.runner(name) for name in job.contenders}
    best = dict.fromkeys(runners, math.inf)
    for _ in range(ROUNDS):
        for name, (run, problems) in runners.items():
            turn_ends = clock() + SECONDS_PER_TURN
            while (start := clock()) < turn_ends:
                run()
                best[name] = min(best[name], (clock() - start) / problems)
    return best


def measure():
    times = {}
    for case in cases.CASES:
        try:
            job = cases.build(case)
        except cases.Unavailable as reason:
            print(f"skipped {case}: {reason}", file=sys.stderr)
            continue
        for name in job.contenders:
            job.check(name, job.runner(name)[0]())
        times[case] = seconds_per_problem(job, ONE_THREAD_CLOCK)
    return times


def figure(value):
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 2 else f"{value:.2f}"


def speed_up(seconds, peers):
    timed = [seconds[name] for name in peers if name in seconds]
    return f"{figure(min(timed) / seconds[OURS])}x" if timed else ""


def print_table(headings, rows):
    for cells in [headings, ["---"] + ["--:"] * (len(headings) - 1), *rows]:
        print("|", " | ".join(cells), "|")
    print()


def print_comparison(times):
    rows = []
    for case, seconds in times.items():
        microseconds = [figure(seconds[name] * 1e6) if name in seconds else "" for name in NAMES]
        rows.append([case, *microseconds, speed_up(seconds, [SCIPY, LAPJV]), speed_up(seconds, PEERS)])
    print_table(["microseconds a problem", *NAMES, "over SciPy and lapjv", "over the fastest"], rows)


def print_thread_scaling():
    seconds = seconds_per_problem(cases.thread_scaling(), time.perf_counter)
    rows = [[str(threads), figure(each * 1e6), f"{seconds[1] / each:.2f}x"] for threads, each in seconds.items()]
    print_table(["threads, leave-one-out on 20,000 of 40 x 7", "microseconds a problem", "over one thread"], rows)


def plot(times, path):
    picture = Figure(figsize=(9, 1.5 + 0.3 * len(times)), layout="constrained")
    axes = picture.subplots()
    for peer, marker in zip(PEERS, "os^vD", strict=True):
        rows = {row: seconds[peer] / seconds[OURS] for row, seconds in enumerate(times.values()) if peer in seconds}
        axes.plot(list(rows.values()), list(rows), marker, label=peer, alpha=0.8)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="their time / CueLift's time (left of the line, CueLift loses)")
    axes.xaxis.set_major_formatter("{x:g}x")
    axes.set_yticks(range(len(times)), list(times))
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("build/solver-speed.png"), help="default: %(default)s")
    path = parser.parse_args().plot
    times = measure()
    print_comparison(times)
    print_thread_scaling()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "lapx", "ortools"))
    print(f"Python {platform.python_version()} on {platform.machine()}, {packages}.")
    plot(times, path)
    print(f"plotted in {path}", file=sys.stderr)


main()
