from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import cuelift
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import table_of
from cuelift.records.shots import Ball
from cuelift.season.questions import layouts
from support import shots
from support.commands import invoke
from support.stores import store_of


def scattered(random):
    colours = [colour for colour in COLOURS if colour != "red" and random.random() < 0.9] + ["red"] * random.integers(
        16
    )
    return tuple(Ball(colour, tuple(random.uniform(-800, 800, 2).round(1))) for colour in colours)


def mirrored(balls):
    swapped = {"yellow": "green", "green": "yellow"}
    return tuple(Ball(swapped.get(ball.colour, ball.colour), (-ball.mm[0], ball.mm[1])) for ball in balls)


def played_from(tables):
    return shots.analysis([shots.shot(5 * number, before=balls) for number, balls in enumerate(tables)])


def distance_mm(own, other):
    total = 0
    for colour in COLOURS:
        ours, theirs = (np.reshape([it.mm for it in balls if it.colour == colour], (-1, 2)) for balls in (own, other))
        costs = np.minimum(np.linalg.norm(ours[:, None] - theirs, axis=2), np.inf if colour == "white" else 600)
        total += (4 if colour == "white" else 1) * (
            costs[linear_sum_assignment(costs)].sum() + 600 * abs(len(ours) - len(theirs))
        )
        total += 4 * 600 * (colour == "white" and len(ours) == len(theirs) == 0)
    return total / (len(own) + 3)


def test_it_agrees_with_solving_every_pair(tmp_path, monkeypatch):
    monkeypatch.setattr(layouts, "_BATCH", 16)  # so that the bound ends the search
    random = np.random.default_rng(0)
    tables = [scattered(random) for _ in range(150)]
    store = cuelift.load(store_of(tmp_path, {"a.mp4": played_from(tables)}))
    for shot in range(6):
        apart = {
            number: min(distance_mm(tables[shot], other), distance_mm(tables[shot], mirrored(other)))
            for number, other in enumerate(tables)
            if number != shot
        }
        nearest = store.similar("a.mp4", shot, k=7).to_pydict()
        assert nearest["shot"] == sorted(apart, key=apart.get)[:7]
        assert nearest["distance_mm"] == pytest.approx(sorted(apart.values())[:7], abs=0.1)


def test_a_mirror_image_and_shuffled_reds_are_the_same_layout_on_the_same_table(tmp_path):
    random = np.random.default_rng(1)
    own, other = scattered(random), scattered(random)
    small = replace(played_from([own]), table=table_of(2959.0, 1473.0, 52.5))
    videos = {
        "a.mp4": played_from([own, other]),
        "b.mp4": played_from([other, own[::-1], mirrored(own)]),
        "c.mp4": small,
    }
    folder = store_of(tmp_path, videos)
    nearest = cuelift.load(folder).similar(tmp_path / "a.mp4", 0).to_pylist()
    assert len(nearest) == 4
    assert {(it["start_s"], it["distance_mm"], it["mirrored"]) for it in nearest[:2]} == {(5, 0, False), (10, 0, True)}
    invoke("correct", folder, "b.mp4", 1, "--remove")
    (found,) = cuelift.load(folder).similar("a.mp4", 0, k=1).to_pylist()
    assert (found["shot"], found["start_s"]) == (1, 10)


def test_what_cannot_be_asked(tmp_path):
    store = cuelift.load(store_of(tmp_path, {"a.mp4": shots.analysis([shots.shot()])}))
    assert len(store.similar("a.mp4", 0)) == 0
    for shot in (1, -1):
        with pytest.raises(cuelift.InputError, match="its shots are 0 to 0"):
            store.similar("a.mp4", shot)
    with pytest.raises(ValueError, match="at least 1"):
        store.similar("a.mp4", 0, k=0)
