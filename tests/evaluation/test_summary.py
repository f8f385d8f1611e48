import json
import math
from pathlib import Path

import numpy as np
import pytest

from cuelift.baselines.methods import METHODS
from cuelift.evaluation.attempts import SWEEP, Attempt, Ending
from cuelift.evaluation.marks import Mark
from cuelift.evaluation.plots import save_plots
from cuelift.evaluation.reference import Reference
from cuelift.evaluation.run import Findings
from cuelift.evaluation.split import Split
from cuelift.evaluation.summary import summarise
from cuelift.evaluation.tables import tables
from cuelift.evaluation.variations import ABLATIONS, configurations
from cuelift.evaluation.verdicts import Answer, Verdict, choose_threshold

NONE = math.nan


def verdict(venue, ours, alone, white_cost):
    ablations = {**dict.fromkeys(ABLATIONS, Answer((0, 0), ours)), "inventory": Answer((0, 0), alone)}
    mark = Mark(2, "a.jpg", Path("a.jpg"), 0, (0, 0), venue)
    return Verdict(mark, ours or alone, ablations, white_cost, None, np.array([ours]))


def shot(errors_mm, travel_mm, accepted=True, source="a.mp4"):
    errors = dict(zip(METHODS, errors_mm, strict=True))
    endings = {method: None if math.isnan(mm) else Ending((0, 0), None) for method, mm in errors.items()}
    reference = Reference((0, 0), (0, 0), accepted)
    return Attempt(source, 0, 8, 9, reference, travel_mm, endings, errors, errors_mm[1:2] * len(SWEEP), errors_mm[:1])


@pytest.fixture
def record():
    findings = Findings(configurations(0, 1), Split(("Hull",), ("York",)), threshold=40)
    findings.videos = {"a.mp4": "Hull", "b.mp4": "York"}
    findings.verdicts = [
        verdict("Hull", True, True, 10),
        verdict("Hull", True, True, 45),
        verdict("York", True, False, 20),
        verdict("York", False, False, 20),
    ]
    findings.attempts = [
        shot([10, 20, 300], 900),
        shot([30, NONE, 50], 150),
        shot([NONE, NONE, 70], 600, source="b.mp4"),
        shot([20, 20, 20], 99),
        shot([20, 20, 20], None),
        shot([NONE, 5000, 5000], 5000, accepted=False),
        Attempt("a.mp4", 0, 8, 9),
        Attempt("a.mp4", 0, 8, None),
    ]
    return json.loads(json.dumps(summarise(findings), allow_nan=False))


def test_a_refusal_is_wrong_and_the_sides_are_apart(record):
    right = {
        side: [it["accuracy"]["count"] for it in own["methods"].values()] for side, own in record["identity"].items()
    }
    assert right == {"all": [3, 1, 0], "training": [2, 1, 0], "held_out": [1, 0, 0]}
    figures = record["identity"]["all"]
    assert [it["refusals"] for it in figures["methods"].values()] == [0, 1, 4]
    assert figures["in_pool"]["count"] == 3
    assert (figures["paired"]["appearance"]["only_assignment"], figures["paired"]["appearance"]["p"]) == (2, 0.5)
    assert [step["accuracy"]["count"] for step in figures["sweep"]] == [1] * 7 + [2] * 5


def test_coverage_is_of_the_scorable_and_error_is_on_accepted_references(record):
    figures = record["recovery"]["all"]
    assert [figures[name] for name in ("shots", "ending_still", "scorable", "accepted")] == [8, 7, 6, 5]
    ours, _, classical = figures["methods"].values()
    assert (ours["scorable_coverage"]["share"], ours["coverage"]["share"], ours["error_mm"]["median"]) == (
        4 / 6,
        0.8,
        20,
    )
    assert (ours["within_200mm"]["share"], classical["within_200mm"]["share"]) == (1, 0.8)
    assert figures["paired"]["classical"]["error"]["gain_mm"]["median"] == 10
    assert record["recovery"]["held_out"]["shots"] == 1
    assert record["sensitivity"][0]["recovery"]["all"] == {"coverage": 0.8, "median_mm": 20}


def test_the_place_before_the_shot_stands_in_for_a_missing_trajectory(record):
    forced = record["recovery"]["all"]["forced"]
    medians = {method: own["error_mm"]["median"] for method, own in forced["methods"].items()}
    assert forced["shots"] == 3
    assert medians == {"assignment": 30, "appearance": 150, "classical": 70, "pre_shot": 600}
    curve = dict(zip(forced["curve_mm"], forced["methods"]["classical"]["curve"], strict=True))
    assert [curve[mm] for mm in (40, 50, 290, 500)] == [0, 1 / 3, 2 / 3, 1]


def test_the_threshold_admits_what_is_more_often_right_than_wrong():
    cases = [(True, 12), (True, 33), (False, 28), (True, 34), (False, 55), (False, 58), (True, 70)]
    assert choose_threshold([verdict(None, True, alone, cost) for alone, cost in cases]) == 50


def test_tables_are_whole_and_plots_do_not_outlive_their_figures(record, tmp_path):
    assert all(len(row) == len(table.columns) for table in tables(record) for row in table.rows)
    assert sorted(save_plots(record, tmp_path)) == sorted(tmp_path.glob("*.png"))
    assert len(list(tmp_path.iterdir())) == 4
    empty = summarise(Findings(configurations(), None, videos={"a.mp4": None}))
    assert "0 shots" in next(tables(empty)).title
    assert save_plots(empty, tmp_path) == list(tmp_path.iterdir()) == []
