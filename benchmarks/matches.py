"""Players, balls on, fouls, scores and strokes over whole simulated frames. Prints figures of docs/accuracy.md.

python benchmarks/matches.py rules            from the true shots and the true bar, with no pictures
python benchmarks/matches.py video FOLDER     from video, which is filmed into the folder unless it is there already
"""

import argparse
from collections import Counter
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import cuelift
from cuelift.game.snooker import SNOOKER
from cuelift.match.scorer import Scorer
from cuelift.synthetic.scenes import stage_frame
from cuelift.synthetic.scoring import compare

SIZE = (768, 432)
REDS = (6, 6, 6, 6, 15)  # in turn; filming a full rack takes twice as long
RULING = attrgetter("player", "ball_on", "foul")


def staged(seed):
    return stage_frame(seed, SIZE, reds=REDS[seed % len(REDS)])


def unjudged(shot):
    blank = dict.fromkeys(("player", "score_bar", "ball_on", "foul", "break_index"))
    return replace(shot, frame_of_play=0, points_potted=0, **blank)


def by_rules(seed, _):
    truth, scorer = staged(seed).truth(), Scorer(SNOOKER)
    for reading in truth.bar_readings(every_s=2.0):
        scorer.see(*reading)
    shots = [shot for true in truth.shots for shot in scorer.take(unjudged(true))] + scorer.close()
    found = {name: getattr(scorer, name) for name in ("score_changes", "score_explained")}
    return replace(truth.as_analysis(), shots=shots, frames_of_play=scorer.frames_of_play, **found), truth


def by_video(seed, folder):
    match, path = staged(seed), folder / f"frame-{seed}.mp4"
    folder.mkdir(parents=True, exist_ok=True)
    truth = match.truth(path) if path.exists() else match.film(path)
    return cuelift.analyse(path), truth


def stroke_errors_sd(found, true):
    """Of each value that is given, in its own standard deviations."""
    for name in ("t", "speed_mm_s", "direction_deg", "top_spin", "side_spin"):
        if found and true and (value := getattr(found, name)) is not None:
            error = value - getattr(true, name)
            yield abs((error + 180) % 360 - 180 if name == "direction_deg" else error) / getattr(found.sd, name)


def marked(analysis, truth, verbose=False):
    """A shot that is missed or invented counts against those that are right."""
    comparison = compare(analysis, truth)
    faults = [pair for pair in comparison.matched if RULING(pair.found) != RULING(pair.true)]
    if verbose:
        for pair in faults:
            print(f"{pair.true.start_s:.1f} s: {RULING(pair.found)}, not {RULING(pair.true)}")
        for kind in ("missed", "invented"):
            for shot in getattr(comparison, kind):
                print(f"{shot.start_s:.1f} s: {kind}")
    scores = [[(frame.points, frame.winner) for frame in it.frames_of_play] for it in (analysis, truth)]
    pairs = (it for it in comparison.matched if it.found.stroke is not it.true.stroke)
    errors_sd = [error for it in pairs for error in stroke_errors_sd(it.found.stroke, it.true.stroke)]
    return Counter(
        shots=len(truth.shots),
        right=comparison.rulings_right,
        missed=len(comparison.missed),
        invented=len(comparison.invented),
        final_scores_right=int(scores[0] == scores[1]),
        score_changes=analysis.score_changes,
        explained=round(analysis.score_changes * (analysis.score_explained or 0)),
        stroke_values=len(errors_sd),
        within_2sd=sum(it <= 2 for it in errors_sd),
        beyond_4sd=sum(it > 4 for it in errors_sd),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", choices=("rules", "video"))
    parser.add_argument("folder", nargs="?", type=Path, default=Path("simulated-frames"))
    parser.add_argument("--seeds", nargs="+", type=int, default=range(10))
    parser.add_argument("--verbose", action="store_true", help="list each shot that is not right")
    arguments = parser.parse_args()
    analyse, total = by_rules if arguments.source == "rules" else by_video, Counter()
    for seed in arguments.seeds:
        marks = marked(*analyse(seed, arguments.folder), arguments.verbose)
        total.update(marks)
        print(f"frame {seed}: {dict(marks)}", flush=True)
    print(f"in all: {dict(total)}; {total['right'] / (total['shots'] + total['invented']):.1%} right")


if __name__ == "__main__":
    main()
