"""Findings to figures: the record that is printed as JSON, and that the tables and plots are made from."""

import math
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from cuelift.arrays import Floats
from cuelift.baselines.methods import METHODS
from cuelift.evaluation.attempts import SWEEP, Attempt
from cuelift.evaluation.paper import PAPER
from cuelift.evaluation.run import Findings
from cuelift.evaluation.statistics import Record, median, paired_errors, paired_shares, share
from cuelift.evaluation.variations import ABLATIONS
from cuelift.evaluation.verdicts import Verdict, is_right
from cuelift.records.shots import rounded

SUCCESS_MM, LEAST_TRAVEL_MM = 200.0, 100.0
CURVE_MM = tuple(range(0, 501, 10))
_TIE_MM = 1.0  # far less than a pixel


def summarise(findings: Findings) -> Record:
    """`identity`, `recovery` and each configuration hold `all`, and with venues `training` and `held_out` too."""
    sides = asdict(findings.split) if findings.split else {}
    verdicts = {"all": findings.verdicts} | {
        side: [each for each in findings.verdicts if each.mark.venue in venues] for side, venues in sides.items()
    }
    attempts = {"all": findings.attempts} | {
        side: [each for each in findings.attempts if findings.videos[each.source] in venues]
        for side, venues in sides.items()
    }
    verdicts = {side: group for side, group in verdicts.items() if group}
    attempts = {side: group for side, group in attempts.items() if group or (side == "all" and findings.videos)}
    return {
        "format": "cuelift-evaluation",
        "version": 1,
        "split": sides or None,
        "admission": {"threshold": findings.threshold, "training_marks": findings.threshold_marks},
        "identity": {side: identity_figures(group, findings.threshold) for side, group in verdicts.items()},
        "recovery": {side: recovery_figures(group) for side, group in attempts.items()},
        "sensitivity": [
            {
                "varied": configuration.varied,
                "constants": configuration.constants.weights(),
                "accuracy": {side: _mean([it.right_under[k] for it in group]) for side, group in verdicts.items()},
                "recovery": {
                    side: _brief([it.varied_mm[k] for it in accepted(group) if it.varied_mm])
                    for side, group in attempts.items()
                },
            }
            for k, configuration in enumerate(findings.configurations)
        ],
        "marks": [_mark_record(verdict, findings.threshold) for verdict in findings.verdicts],
        "shots": [_shot_record(attempt) for attempt in findings.attempts],
        "failures": [{"source": error.source, "error": error.cause} for error in findings.failures],
        "paper": PAPER,
    }


def identity_figures(verdicts: Sequence[Verdict], threshold: float) -> Record:
    answers = {method: [verdict.answer(method, threshold) for verdict in verdicts] for method in METHODS}
    right = {method: [is_right(answer) for answer in given] for method, given in answers.items()}
    return {
        "marks": len(verdicts),
        "in_pool": share(verdict.in_pool for verdict in verdicts),
        "methods": {
            method: {"accuracy": share(right[method]), "refusals": answers[method].count(None)} for method in METHODS
        },
        "paired": {method: paired_shares(right["assignment"], right[method]) for method in METHODS[1:]},
        "without": {name: share(is_right(it.ablations[name]) for it in verdicts) for name in ABLATIONS},
        "sweep": [
            {
                "threshold": _finite(value),
                "accuracy": share(is_right(it.answer("appearance", value)) for it in verdicts),
            }
            for value in SWEEP
        ],
    }


def accepted(attempts: Sequence[Attempt]) -> list[Attempt]:
    return [attempt for attempt in attempts if attempt.reference and attempt.reference.accepted]


def recovery_figures(attempts: Sequence[Attempt]) -> Record:
    """All but `scorable_coverage` are on the references that the screen accepts."""
    scorable, screened = [attempt for attempt in attempts if attempt.reference], accepted(attempts)
    errors_mm = {method: np.array([attempt.errors_mm[method] for attempt in screened]) for method in METHODS}
    travel_mm = np.array([attempt.travel_mm or 0.0 for attempt in screened])
    moved, ours_mm = travel_mm >= LEAST_TRAVEL_MM, errors_mm["assignment"]
    forced_mm = {method: np.where(np.isnan(mm), travel_mm, mm)[moved] for method, mm in errors_mm.items()}
    return {
        "shots": len(attempts),
        "ending_still": sum(attempt.withheld is not None for attempt in attempts),
        "scorable": len(scorable),
        "accepted": len(screened),
        "tracked_again": sum(len(attempt.varied_mm) for attempt in attempts),
        "methods": {
            method: {"scorable_coverage": share(it.endings[method] is not None for it in scorable), **_outcome(mm)}
            for method, mm in errors_mm.items()
        },
        "paired": {
            method: {
                "coverage": paired_shares(np.isfinite(ours_mm), np.isfinite(errors_mm[method])),
                "error": paired_errors(ours_mm, errors_mm[method], _TIE_MM),
            }
            for method in METHODS[1:]
        },
        "forced": {
            "shots": int(moved.sum()),
            "curve_mm": CURVE_MM,
            "methods": {
                method: {**_outcome(mm), "curve": [_mean((mm <= reach).tolist()) for reach in CURVE_MM]}
                for method, mm in {**forced_mm, "pre_shot": travel_mm[moved]}.items()
            },
        },
        "sweep": [
            {"threshold": _finite(value), **_outcome(np.array([attempt.sweep_mm[k] for attempt in screened]))}
            for k, value in enumerate(SWEEP)
        ],
    }


def _outcome(errors_mm: Floats) -> Record:
    answered_mm = errors_mm[np.isfinite(errors_mm)]
    return {
        "coverage": share(np.isfinite(errors_mm)),
        "error_mm": median(answered_mm),
        "within_200mm": share(answered_mm <= SUCCESS_MM),
    }


def _brief(errors_mm: Sequence[float]) -> Record:
    answered_mm = [mm for mm in errors_mm if not math.isnan(mm)]
    return {
        "coverage": _mean([not math.isnan(mm) for mm in errors_mm]),
        "median_mm": float(np.median(answered_mm)) if answered_mm else None,
    }


def _mean(flags: Sequence[bool]) -> float | None:
    return float(np.mean(flags)) if flags else None


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _mark_record(verdict: Verdict, threshold: float) -> Record:
    mark, answers = verdict.mark, {method: verdict.answer(method, threshold) for method in METHODS}
    return {
        **{name: getattr(mark, name) for name in ("row", "source", "frame", "px", "venue")},
        "in_pool": verdict.in_pool,
        "answers": {method: it and {"px": rounded(it.px, 2), "right": it.right} for method, it in answers.items()},
    }


def _shot_record(attempt: Attempt) -> Record:
    reference = attempt.reference
    return {
        "source": attempt.source,
        "given_frames": [attempt.first_frame, attempt.last_frame],
        "withheld_frame": attempt.withheld,
        "reference": reference and {"px": rounded(reference.px, 2), "accepted": reference.accepted},
        "travel_mm": attempt.travel_mm and round(attempt.travel_mm, 1),
        "error_mm": {method: _finite(round(mm, 1)) for method, mm in attempt.errors_mm.items()},
    }
