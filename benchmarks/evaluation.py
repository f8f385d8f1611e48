"""Print the comparison with the baselines in full; docs/evaluation.md has its main figures.

    python benchmarks/evaluation.py FOOTAGE [--scratch DIR]

FOOTAGE holds labels.json, clips/ and stills/. Each miss of the assignment is named on standard error.
"""

import argparse
import json
import math
import multiprocessing
import pickle
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from evaluation_inputs import EXTRAS, FLOOR, LOOKS, prepare

from cuelift.baselines.appearance import ADMISSION_THRESHOLD
from cuelift.baselines.methods import METHODS
from cuelift.evaluation import tables as text
from cuelift.evaluation.marks import read_marks
from cuelift.evaluation.paper import PAPER
from cuelift.evaluation.run import evaluate
from cuelift.evaluation.split import split_venues
from cuelift.evaluation.statistics import median
from cuelift.evaluation.summary import accepted, identity_figures, summarise
from cuelift.evaluation.tables import Table
from cuelift.evaluation.variations import ABLATIONS, ablate, configurations
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.picture import find_scene
from cuelift.pipeline.settings import Settings
from cuelift.season.pool import usable_cores
from cuelift.startup import quicken

BALL_RADIUS_MM = SNOOKER.table.ball_radius_mm
SIMULATED = [f"simulated {name}" for name in EXTRAS]
POOLED = {"real, all looks": list(LOOKS), "simulated, all": SIMULATED}
GROUPS = {
    **{f"real, {look}": [look] for look in LOOKS},
    **{f"simulated, {name}": [f"simulated {name}"] for name in EXTRAS},
    "real, floor cameras": [FLOOR],
    **POOLED,
}


def markdown(table):
    rows = [table.columns, ["---"] * len(table.columns), *table.rows]
    lines = ["| " + " | ".join("-" if cell is None else str(cell) for cell in row) + " |" for row in rows]
    return "\n".join([f"{table.title}.", "", *lines])


def identity_table(identity):
    rows = [
        [
            name,
            figures["marks"],
            figures["in_pool"]["count"],
            *(text.share_text(figures["methods"][method]["accuracy"]) for method in METHODS),
            *(text.discordance_text(paired) for paired in figures["paired"].values()),
        ]
        for name, figures in identity.items()
    ]
    for name, side in (("all", "all"), ("held out", "held_out")):
        theirs = (text.percent(PAPER["identity"][side].get(method)) for method in METHODS)
        rows.append([f"*paper, {name} (other footage)*", 419 if side == "all" else None, None, *theirs, None, None])
    columns = ("pictures", "marks", "in pool", *METHODS, *(f"against {method}" for method in METHODS[1:]))
    return Table(
        "Accuracy with its 95% interval, and the marks that only the assignment gets to those it alone misses",
        columns,
        rows,
    )


def counts_are_exact(path, counts):
    """For each ablation, whether the picture has just so many balls of each colour."""
    scene = find_scene(path, Settings())
    named = {} if scene is None else ablate(scene)
    return [
        Counter(COLOURS[slot] for slot in named.get(name, ()) if slot >= 0) == +Counter(counts) for name in ABLATIONS
    ]


def ablation_table(identity, exact):
    rows = [
        [
            name,
            *(figures["without"][name]["count"] for figures in identity.values()),
            *(sum(flags[place] for flags in stills) for stills in exact.values()),
        ]
        for place, name in enumerate(ABLATIONS)
    ]
    columns = (
        "removed",
        *(f"cue ball: {name} ({figures['marks']})" for name, figures in identity.items()),
        *(f"all eight counts: {name} ({len(stills)})" for name, stills in exact.items()),
    )
    return Table("The number of pictures that come out right", columns, rows)


def independent_errors(attempts, labels, clips):
    """Each method's errors against what our detector had no part in; NaN for no trajectory."""
    cues = {Path(clip["file"]).name: clip.get("cue", {}) for clip in labels["clips"]}
    truths = {str(clip.path): clip for clip in clips}
    labelled = [(it, cues[Path(it.source).name].get(str(it.withheld))) for it in accepted(attempts["real"])]
    cases = {
        "people's labels, px": [(it, "px", label[:2]) for it, label in labelled if label],
        "exact truth, mm": [
            (it, "mm", truths[it.source].balls_mm[it.withheld, 0]) for it in accepted(attempts["simulated"])
        ],
    }
    return {
        name: {
            method: np.array(
                [math.dist(getattr(it.endings[method], unit, None) or (math.nan,) * 2, true) for it, unit, true in own]
            )
            for method in METHODS
        }
        for name, own in cases.items()
    }


def truth_table(errors, clips):
    rows = [
        [name, method, len(known), text.median_text(median(known)), text.millimetres(known.max())]
        for name, by_method in errors.items()
        for method, own in by_method.items()
        if len(known := own[np.isfinite(own)])
    ]
    title = (
        "Resting error against people's labels of the real clips, and against the exact truth of the "
        f"{sum(len(it.shots) for it in clips)} simulated shots, which takes in each method's registration"
    )
    return Table(title, ("against", "method", "trajectories", "median error", "largest error"), rows)


def reference_table(real, simulated, labels, clips):
    cues = {Path(clip["file"]).name: clip.get("cue", {}) for clip in labels["clips"]}
    truths = {str(clip.path): clip for clip in clips}
    checked = {"real": Counter(), "simulated": Counter()}
    for it in real:
        if it.reference and (label := cues[Path(it.source).name].get(str(it.withheld))):
            checked["real"][it.reference.accepted, math.dist(it.reference.px, label[:2]) <= label[2] / 2] += 1
    for it in simulated:
        if it.reference:
            true_mm = truths[it.source].balls_mm[it.withheld, 0]
            checked["simulated"][it.reference.accepted, math.dist(it.reference.mm, true_mm) <= BALL_RADIUS_MM] += 1
    rows = [
        [name, *(n[passed, right] for passed in (True, False) for right in (True, False))]
        for name, n in checked.items()
    ]
    columns = ("footage", "accepted, right", "accepted, wrong", "rejected, right", "rejected, wrong")
    return Table("References whose frame has a label or the truth", columns, rows)


def standings(identity, recovery, errors):
    """Every place where a baseline does at least as well, so that none is overlooked."""
    lines = []
    for method in METHODS[1:]:
        leads = {
            f"identity ({name})": it["paired"][method]["difference"]
            for name, it in identity.items()
            if name not in POOLED
        }
        for name, figures in recovery.items():
            paired = figures["paired"][method]
            leads[f"coverage ({name})"] = paired["coverage"]["difference"]
            leads[f"resting error ({name})"] = round(paired["error"]["gain_mm"]["median"])
        for name, own in errors.items():
            leads[f"resting error ({name})"] = round(float(np.nanmedian(own[method] - own["assignment"])))
        for verb, sign in (("wins", -1), ("ties", 0)):
            places = "; ".join(place for place, lead in leads.items() if np.sign(lead) == sign)
            lines.append(f"- `{method}` **{verb}** {f'on {places}' if places else 'nowhere'}.")
    return "\n".join(lines)


def report_misses(record):
    for mark in record["marks"]:
        if not (mark["answers"]["assignment"] or {}).get("right"):
            print(mark["source"], mark["px"], "in pool" * mark["in_pool"], mark["answers"], file=sys.stderr)
    for shot in record["shots"]:
        error_mm = shot["error_mm"].get("assignment", 0)
        if error_mm is None or error_mm > BALL_RADIUS_MM:
            print(shot, file=sys.stderr)


def measure(footage, scratch, workers, only_stills):
    """Tables by name."""
    labels = json.loads((footage / "labels.json").read_text())
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), quicken) as executor:
        if not (scratch / "marks.csv").exists():
            prepare(footage, scratch, executor, with_clips=not only_stills)
        truth = pickle.loads((scratch / "truth.pickle").read_bytes())
        counts = {
            "real": {footage / still["file"]: still["counts"] for still in labels["stills"] if "counts" in still},
            "simulated": {
                scratch / file: Counter(it.colour for it in balls) for file, balls in truth["stills"].items()
            },
        }
        exact = {name: list(executor.map(counts_are_exact, it, it.values())) for name, it in counts.items()}
    marks = read_marks(scratch / "marks.csv")
    videos = {
        "real": [str(footage / clip["file"]) for clip in labels["clips"]],
        "simulated": [str(clip.path) for clip in truth["clips"]],
    }
    split = split_venues(marks, training=LOOKS)
    findings = evaluate(
        [] if only_stills else [*videos["real"], *videos["simulated"]], marks, split, configurations(), workers
    )
    if findings.failures:
        raise findings.failures[0]
    if findings.threshold != ADMISSION_THRESHOLD:
        print(f"ADMISSION_THRESHOLD is {ADMISSION_THRESHOLD}; the marks choose {findings.threshold}", file=sys.stderr)

    def verdicts_of(venues):
        return [verdict for verdict in findings.verdicts if verdict.mark.venue in venues]

    identity = {name: identity_figures(verdicts_of(venues), findings.threshold) for name, venues in GROUPS.items()}
    pictures = [
        identity_table(identity),
        ablation_table({name: identity[name] for name in ("real, floor cameras", *POOLED)}, exact),
    ]
    if only_stills:
        return {"pictures": "\n\n".join(map(markdown, pictures))}
    attempts = {name: [it for it in findings.attempts if it.source in files] for name, files in videos.items()}
    records = {
        name: summarise(replace(findings, split=None, verdicts=verdicts_of(venues), attempts=attempts[name]))
        for name, venues in zip(videos, POOLED.values(), strict=True)
    }
    recovery = {name: record["recovery"]["all"] for name, record in records.items()}
    errors = independent_errors(attempts, labels, truth["clips"])
    blocks = {
        "pictures": pictures,
        "references": [reference_table(attempts["real"], attempts["simulated"], labels, truth["clips"])],
        "recovery": [],
        "truth": [truth_table(errors, truth["clips"])],
        "forced": [text.forced_table(it["forced"], PAPER, f", {name}") for name, it in recovery.items()],
        "admission": [
            text.sweep_table(records["real"]["identity"]["all"], recovery["real"], records["real"]["admission"])
        ],
        "sensitivity": [text.sensitivity_table(it["sensitivity"], "all", f", {name}") for name, it in records.items()],
    }
    for name, figures in recovery.items():
        blocks["recovery"] += text.recovery_table(figures, PAPER, f", {name}"), text.paired_table(figures, f", {name}")
        report_misses(records[name])
    written = {name: "\n\n".join(map(markdown, tables)) for name, tables in blocks.items()}
    return {"standings": standings(identity, recovery, errors), **written}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("footage", type=Path)
    parser.add_argument("--stills", action="store_true", help="only the marked pictures, which takes a minute")
    parser.add_argument("--scratch", type=Path, help="keep the pictures, videos and marks here for the next run")
    parser.add_argument("--workers", type=int, default=usable_cores())
    args = parser.parse_args()
    quicken()
    cv2.setNumThreads(1)  # it was imported too early to hear that from `quicken`
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (args.scratch or Path(temporary)).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        blocks = measure(args.footage, scratch, args.workers, args.stills)
        print("\n\n".join(blocks.values()))


if __name__ == "__main__":
    main()
