"""`link` against a reference in fractions and against OR-Tools, cold and warm."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cuelift import link
from support.assignment import SEEDED
from support.linking import forbidding, ortools_total, paid, random_links, reference_total

EIGHTHS = st.integers(-48, 32).map(lambda it: it / 8) | st.just(math.inf)
BESIDE_HUGE = EIGHTHS | st.sampled_from([1e18, -1e18, 1e300, -1e300, 2.0**70])
CHAIN = {"cost": [-9.0, -9, -9], "edges": [[0, 1], [1, 2]], "edge_cost": [1.0, 1]}


@st.composite
def problems(draw, costs):
    order = draw(st.permutations(range(draw(st.integers(2, 7)))))
    pairs = [(earlier, later) for at, earlier in enumerate(order) for later in order[at + 1 :]]
    edges = draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=14))
    each = st.lists(costs, min_size=len(order), max_size=len(order))
    problem = {
        "cost": draw(each),
        "edges": edges,
        "edge_cost": [draw(costs) for _ in edges],
        "birth_cost": draw(costs | each),
        "death_cost": draw(costs | each),
        "max_tracks": draw(st.none() | st.integers(0, 3)),
    }
    sizes = {"edges": len(edges), **dict.fromkeys(["detections", "births", "deaths"], len(order))}
    return problem, {kind: draw(st.lists(st.integers(0, size - 1), max_size=2)) for kind, size in sizes.items()}


@SEEDED
@given(problems(EIGHTHS) | problems(BESIDE_HUGE))
def test_small_problems_get_the_exact_optimum_cold_and_warm(drawn):
    problem, excluded = drawn
    linked = link(**problem)
    for answer, asked in (linked, problem), (linked.without(**excluded), forbidding(problem, **excluded)):
        best = reference_total(**asked)
        assert paid(answer, **asked) == best
        assert answer.total == float(best)
    assert linked.total_without(**excluded) == float(best)


@pytest.mark.parametrize("seed", range(40))
def test_larger_problems_and_a_chain_of_exclusions_agree_with_ortools(seed):
    rng = np.random.default_rng(seed)
    problem = random_links(rng, 200)
    linked = link(**problem)
    for kind in rng.choice(["edges", "detections", "births", "deaths"], 6):
        assert linked.total == paid(linked, **problem) == ortools_total(**problem)
        used = np.flatnonzero(linked.chosen if kind == "edges" else linked.track >= 0)
        excluded = {kind: rng.permutation(used)[: rng.choice([1, 20])]}
        linked, problem = linked.without(**excluded), forbidding(problem, **excluded)


@pytest.mark.parametrize("seed", range(20))
def test_costs_that_round_give_the_optimum_too(seed):
    rng = np.random.default_rng(seed)
    problem = random_links(rng, 300)
    scaled = {name: value * 0.3 if name.endswith("cost") else value for name, value in problem.items()}
    linked = link(**scaled)
    gone = np.flatnonzero(linked.track >= 0)[::7]
    assert linked.total == pytest.approx(0.3 * ortools_total(**problem))
    assert linked.total_without(detections=gone) == pytest.approx(
        0.3 * ortools_total(**forbidding(problem, detections=gone))
    )


def test_questions_from_many_threads_leave_the_answer_as_it_was():
    problem = random_links(np.random.default_rng(3), 300) | {"max_tracks": 5}
    linked = link(**problem)
    used = np.flatnonzero(linked.track >= 0)
    with ThreadPoolExecutor(4) as pool:
        totals = list(pool.map(lambda it: linked.total_without(detections=it), used))
    assert totals == [link(**forbidding(problem, detections=it)).total for it in used]
    assert linked.total_without() == linked.total < max(totals)


def test_nothing_to_link():
    assert (link([], [], []).track.tolist(), link([], [], []).total) == ([], 0)
    assert link([-11, -9], [], []).track.tolist() == [0, -1]
    assert link(**CHAIN, max_tracks=0).track.tolist() == [-1, -1, -1]
    assert link(**CHAIN, max_tracks=10**30).track.tolist() == [0, 0, 0]


def test_a_pickled_answer_keeps_its_results_and_says_what_it_lost():
    copy = pickle.loads(pickle.dumps(link(**CHAIN)))
    assert (copy.track.tolist(), copy.total, copy.chosen.tolist()) == ([0, 0, 0], -15, [True, True])
    with pytest.raises(ValueError, match="call link"):
        copy.total_without(edges=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"edges": [[0, 1], [1, 3]]}, r"edges\[1, 1\] is 3, but there are 3 detections"),
        ({"edges": [[-1, 1], [1, 2]]}, r"edges\[0, 0\] is -1"),
        ({"edges": [[0, 1], [1, 2**32 + 2]]}, r"edges\[1, 1\] is 4294967298"),
        ({"edges": [[1, 2], [2, 1]]}, r"edges\[1\], from detection 2 to 1, closes a cycle"),
        ({"edges": [[0, 1], [2, 2]]}, r"edges\[1\], from detection 2 to 2, closes a cycle"),
        ({"edges": [[0, 1], [1, 1.5]]}, r"edges\[1, 1\] is 1.5"),
        ({"edges": [[0, 1], [math.nan, 2]]}, r"edges\[1, 0\] is nan"),
        ({"edges": [0, 1]}, r"edges has shape \(2,\)"),
        ({"cost": [0, math.nan, 0]}, r"cost\[1\] is NaN"),
        ({"cost": [[0, 0, 0]]}, r"cost has shape \(1, 3\)"),
        ({"cost": ["a", "b", "c"]}, "cost must hold real numbers"),
        ({"edge_cost": [0, -math.inf]}, r"edge_cost\[1\] is -inf"),
        ({"edge_cost": [0]}, r"edge_cost has shape \(1,\), but must be \(2,\)"),
        ({"birth_cost": math.nan}, "birth_cost is NaN"),
        ({"death_cost": [0, 0, -math.inf]}, r"death_cost\[2\] is -inf"),
        ({"death_cost": [0, 0]}, r"death_cost has shape \(2,\)"),
        ({"max_tracks": -1}, "max_tracks is -1"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        link(**CHAIN | change)


@pytest.mark.parametrize("kind", ["edges", "detections", "births", "deaths"])
def test_a_bad_exclusion_is_named(kind):
    with pytest.raises(ValueError, match=rf"{kind}\[1\] is 3, but there are"):
        link(**CHAIN).without(**{kind: [0, 3]})
    with pytest.raises(ValueError, match=f"{kind} must hold indices, not bool"):
        link(**CHAIN).without(**{kind: [True, False]})
