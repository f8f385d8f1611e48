"""Prints the solver's table for docs/speed.md: python -m benchmarks.solver [WORDS...]"""

import argparse
import math
import os
import platform
import sys
import time
from importlib.metadata import version

from . import cases
from .contenders import OURS

ROUNDS = 12
SECONDS_PER_TURN = 0.02
OUT_OF_THE_RACE = 3  # times the fastest peer; after two rounds such a one is timed no more
# On a busy machine the wall clock would flatter whoever is quickest. Windows' CPU clock is too coarse to use.
ONE_THREAD_CLOCK = time.perf_counter if sys.platform == "win32" else time.thread_time


def seconds_per_problem(job, clock):
    """Each contender's best time. They take turns, so that a change in the machine's load meets them all."""
    runners = {name: job.runner(name) for name in job.contenders}
    best = dict.fromkeys(runners, math.inf)
    for done in range(ROUNDS):
        fastest_peer = min(seconds for name, seconds in best.items() if name != OURS)
        for name, (run, problems) in runners.items():
            if done >= 2 and name != OURS and best[name] > OUT_OF_THE_RACE * fastest_peer:
                continue
            turn_ends = clock() + SECONDS_PER_TURN
            while (start := clock()) < turn_ends:
                run()
                best[name] = min(best[name], (clock() - start) / problems)
    return best


def figure(value):
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 2 else f"{value:.2f}"


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_comparison(chosen):
    print_row("Problem", f"{OURS}, µs", "Fastest peer", "Times as fast")
    print("|---|--:|---|--:|")
    for case in chosen:
        try:
            job = cases.build(case)
        except cases.Unavailable as reason:
            print(f"skipped {case}: {reason}", file=sys.stderr)
            continue
        for name in job.contenders:
            job.check(name, job.runner(name)[0]())
        times = {name: seconds * 1e6 for name, seconds in seconds_per_problem(job, ONE_THREAD_CLOCK).items()}
        ours, peer = times.pop(OURS), min(times, key=times.get)
        print_row(case, figure(ours), peer, figure(times[peer] / ours))


def print_thread_scaling():
    seconds = seconds_per_problem(cases.thread_scaling(), time.perf_counter)
    for threads in cases.THREAD_COUNTS[1:]:
        print(f"A batch on {threads} threads is {seconds[1] / seconds[threads]:.2f} times as fast as on one.")


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    parser.add_argument("words", nargs="*", help="time only the rows whose names hold one of these")
    words = parser.parse_args().words
    print_comparison([case for case in cases.CASES if not words or any(word in case for word in words)])
    print()
    if not words:
        print_thread_scaling()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "lapx", "lapcpp", "ortools"))
    held = f", held to {os.environ['CUELIFT_SIMD']}" if os.environ.get("CUELIFT_SIMD") else ""
    print(f"Python {platform.python_version()} on {platform.machine()}{held}, {packages}.")


main()
