"""The tracker on simulated hard shots: floor cameras, hidden pockets, jaws, jumps and close-ups.

python benchmarks/tracking check             compare with figures.json, and fail if any is worse
python benchmarks/tracking check --write     record new figures
python benchmarks/tracking fit               print the model's fitted values, from shots that check does not use
python benchmarks/tracking census [VIDEO...] count misses and false balls, in these videos or in the spoilt shots
"""

import argparse
import json
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import fitting
import numpy as np
from clips import Faults, analysed, hard_shot, observations

from cuelift.synthetic.scoring import compare
from cuelift.tracking.story import Kind

FIGURES = Path(__file__).with_name("figures.json")
CHECKED, FITTED = range(42), range(42, 126)  # each has every kind of stroke under every kind of direction
DRAWS = 3  # of the faults, for each shot
# By how much each figure may be worse than the record. Another encoder or processor changes a shot or two.
LEEWAY = {"right": -0.05, "invented": 0.03, "wrong_in_silence": 0.03, "right_but_flagged": 0.07, "brier": 0.02}


def marked(shots, truth):
    """Whether it is one shot with the right pots, first hit and foul; whether it is flagged; and its confidence."""
    comparison = compare(replace(truth.as_analysis(), shots=shots), truth)
    if not comparison.matched:
        return False, False, 0.0, len(shots)
    found, true = comparison.matched[0].found, truth.shots[0]
    is_right = len(shots) == 1 and (found.pots, found.first_hit, found.foul) == (true.pots, true.first_hit, None)
    return is_right, any(it.warnings or not it.pots_known for it in shots), found.confidence, len(shots) - 1


def figures(marks):
    right, flagged, confidence, invented = np.array(marks, float).T
    found = {
        "right": right.mean(),
        "invented": invented.mean(),
        "wrong_in_silence": ((1 - right) * (1 - flagged)).mean(),
        "right_but_flagged": flagged[right > 0].mean(),
        "brier": ((confidence - right) ** 2).mean(),
    }
    return {"cases": len(marks), **{name: round(float(value), 3) for name, value in found.items()}}


def trials(seeds, folder):
    """Each shot as filmed, and then with each draw of the faults."""
    for seed in seeds:
        seen, truth = hard_shot(seed, folder)
        for draw in range(DRAWS + 1):
            yield seed, draw, truth, *analysed(seen, Faults() if draw else None, DRAWS * seed + draw)


def check(arguments):
    marks = {"as filmed": [], "spoilt": []}
    for seed, draw, truth, shots, _ in trials(CHECKED, arguments.folder):
        marks["spoilt" if draw else "as filmed"].append(mark := marked(shots, truth))
        if not mark[0]:
            print(f"shot {seed}, draw {draw}: {[(it.first_hit, it.pots, it.foul, it.confidence) for it in shots]}")
    found = {name: figures(its) for name, its in marks.items()}
    print(json.dumps(found, indent=2))
    if arguments.write:
        FIGURES.write_text(json.dumps(found, indent=2) + "\n")
    worse = [
        f"{kind}: {name} is {found[kind][name]}, and was {recorded[name]}"
        for kind, recorded in json.loads(FIGURES.read_text()).items()
        for name, leeway in LEEWAY.items()
        if (found[kind][name] - recorded[name]) / leeway > 1
    ]
    sys.exit("\n".join(worse) or None)


def fit(arguments):
    marks, tellings = [], []
    for _, draw, truth, shots, its in trials(FITTED, arguments.folder):
        marks.append(marked(shots, truth))
        tellings += [(telling, truth) for telling in its if draw == 1]
    right, _, confidence, _ = np.array([it for it in marks if it[2]], float).T
    print(figures(marks))
    for file, values in (
        ("tracking/model.py", fitting.finder(tellings)),
        ("match/confidence.py", fitting.platt(confidence, right)),
    ):
        print(f"{file}: {', '.join(f'{name} = {value:.3g}' for name, value in values.items())}")


def census(arguments):
    """By the tracker's own stories, so that real video needs no labels."""
    if arguments.videos:
        tellings = [it for path in arguments.videos for it in analysed(observations(path))[1]]
    else:
        tellings = [it for _, draw, _, _, its in trials(CHECKED, arguments.folder) for it in its if draw == 1]
    counts, leads = Counter(), []
    for telling in tellings:
        footage, steps = telling.footage, [(slot, it) for slot, it in telling.story.steps() if it.later]
        counts["s"] += (seconds := sum(it.end_s - it.start_s for it in footage.slots))
        counts["ball s"] += seconds * len(telling.story.histories)
        counts["false"] += len(footage.tracklets) - len(steps)
        counts["missed"] += sum(
            it.kind is not Kind.FOUND and it.earlier is not None and it.end_s - it.earlier.tail.t > 0.15
            for _, it in steps
        )
        for slot, step in steps:
            unlikeness = step.later.appearance.unlikeness
            leads.append(np.delete(unlikeness, slot).min() - unlikeness[slot])
    print(f"false tracklets a second: {counts['false'] / counts['s']:.2f}")
    print(f"misses of over 0.15 s, a ball and a second: {counts['missed'] / counts['ball s']:.3f}")
    print(f"tracklets that look more like another colour: {np.mean(np.array(leads) < 0):.3f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=("check", "fit", "census"))
    parser.add_argument("videos", nargs="*", type=Path)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--folder", type=Path, help="keep the filmed and measured shots here, for the next run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        arguments.folder = arguments.folder or Path(scratch)
        {"check": check, "fit": fit, "census": census}[arguments.job](arguments)


if __name__ == "__main__":
    main()
