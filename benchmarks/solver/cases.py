"""The jobs that are timed. Each is built on demand, from its own seed."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

import numpy as np

import cuelift

from . import contenders, tracking
from .contenders import OR_TOOLS, OURS, Inventory, match_inside_numba, matching

IOU_LIMIT = 0.8
STILLS = 40
MANY = 400  # small problems, so that the processor cannot learn their branches
CORES = os.cpu_count() or 1
THREAD_COUNTS = sorted({2**power for power in range(CORES.bit_length())} | {CORES})


class Unavailable(Exception):
    """The job cannot be built here; the message says why."""


@dataclass
class Job:
    problems: list | np.ndarray
    calls: dict[str, Callable]  # by contender, each taking one problem
    batch_calls: dict[str, Callable] = field(default_factory=dict)  # each taking all the problems
    peer_share: int | None = None  # how many of the problems the peers are timed on, if not all
    total: Callable = lambda cost, pairs: cost[pairs].sum()  # for contenders that give pairs

    @property
    def contenders(self):
        return list(self.batch_calls | self.calls)

    def runner(self, name):
        """A call with no arguments, and how many problems it solves."""
        if name in self.batch_calls:
            return partial(self.batch_calls[name], self.problems), len(self.problems)
        call, problems = self.calls[name], list(self.problems if name == OURS else self.problems[: self.peer_share])
        return lambda: [call(problem) for problem in problems], len(problems)

    def check(self, name, answers):
        """Holds a contender to CueLift's answers, so that no time is reported for a wrong one."""

        def totals(answers):
            pairs = zip(self.problems, answers, strict=False)
            return np.hstack([self.total(cost, it) if isinstance(it, tuple) else it for cost, it in pairs])

        found, ours = totals(answers), totals(self.runner(OURS)[0]()[: len(answers)])
        np.testing.assert_allclose(found, ours, rtol=1e-6, err_msg=f"{name} disagrees")


def snooker(places=1):
    """The seven slots that are not white, with red first."""
    return Inventory([15 * places] + [places] * 6, 40.0, [0.0] + [10.0] * 6)


def pools(rng, count, candidates=40):
    return rng.uniform(0, 100, (count, candidates, 7))


def random_leave_one_out(rng, batched):
    calls = snooker().leave_one_out()
    return Job(pools(rng, 2000), calls, {OURS: calls[OURS]} if batched else {}, peer_share=40)


@cache
def costs_of_stills():
    """The identity step's own costs and terms, without the white slot."""
    from cuelift.game.snooker import SNOOKER
    from cuelift.identity.costs import Constants

    folder = Path(os.environ.get("CUELIFT_FOOTAGE", ""))
    if not (folder / "labels.json").is_file():
        raise Unavailable("real footage is not here: set CUELIFT_FOOTAGE to its folder")
    layouts = [cuelift.identify(path) for path in sorted((folder / "stills").glob("[ab]*.jpg"))[:STILLS]]
    costs = [np.ascontiguousarray(layout.costs[:, 1:], float) for layout in layouts if layout.cue_ball]
    return costs, Inventory(**Constants().terms(SNOOKER.inventory, first_slot=1))


def real_frames(calls_of, _rng):
    costs, inventory = costs_of_stills()
    return Job(costs, calls_of(inventory))


def scattered(rng, side, elsewhere=1.0, per_row=4):
    """A few entries a row under the limit, anywhere. Harder than boxes, since no pair stands out."""
    return np.where(rng.random((side, side)) < per_row / side, rng.uniform(0, IOU_LIMIT, (side, side)), elsewhere)


def boxes(rng, count=200, size=0.115):
    """1 - IoU between a crowd of square boxes and their jittered, shuffled detections."""
    tracks = rng.random((count, 2))
    detections = rng.permutation(tracks + rng.normal(0, size / 12, tracks.shape))
    shared = (size - abs(tracks[:, None] - detections)).clip(min=0).prod(axis=2)
    return 1 - shared / (2 * size**2 - shared)


def distances(rng, rows, columns):
    """Between two unrelated sets of points, which is harder than between a set and its own moved copy."""
    return np.linalg.norm(rng.random((rows, 1, 2)) - rng.random((columns, 2)), axis=2)


def inside_numba(rng):
    """No peer can be called from Numba, so theirs is a Python loop."""
    return Job(np.array([distances(rng, 12, 12) for _ in range(MANY)]), matching(), {OURS: match_inside_numba})


def matrices(make, count=3, **options):
    return lambda rng: Job([make(rng) for _ in range(count)], matching(**options))


def growth(candidates, places=1, **options):
    return lambda rng: Job(pools(rng, 4000 // candidates, candidates), snooker(places).solve(**options))


def overlaps(people, count, cost_of, **options):
    return matrices(lambda rng: cost_of(contenders.iou(*tracking.crowd(rng, people))), count, **options)


def sparse_links(rng):
    return Job([tracking.particle_links(rng, 600) for _ in range(20)], contenders.full_sparse_matching())


def sparse_cells(rng, side=30_000, reach=1.2):
    return Job([tracking.near_cells(rng, side, reach)], contenders.priced_sparse_matching(reach**2))


def box_pairs(rng, people=40):
    frames = [tracking.crowd(rng, people) for _ in range(MANY // 4)]
    calls = contenders.box_matching(1 - IOU_LIMIT)
    return Job(frames, calls, total=lambda sides, pairs: contenders.iou(*sides)[pairs].sum(dtype=float))


def point_pairs(rng, count=20_000, reach=1.2):
    def total(sides, pairs):
        return ((sides[0][pairs[0]] - sides[1][pairs[1]]) ** 2).sum()

    return Job([tracking.particles(rng, count)], contenders.point_matching(reach), total=total)


def links(max_tracks):
    return lambda rng: Job([tracking.team_graph(rng, 22, 500)], contenders.linking(8.0, max_tracks))


GATED = {"limit": IOU_LIMIT, "flow": True}
CASES = {
    "leave-one-out, 40 x 7, batch of 2,000": partial(random_leave_one_out, batched=True),
    "leave-one-out, 40 x 7, one a call": partial(random_leave_one_out, batched=False),
    "leave-one-out, real frames": partial(real_frames, Inventory.leave_one_out),
    "solve, real frames": partial(real_frames, Inventory.solve),
    "solve, 40 x 7": growth(40),
    "solve, 400 x 7": growth(400),
    "solve, 4,000 x 7": growth(4000),
    "solve, 400 x 7, capacities x 10": growth(400, 10),
    "solve, 4,000 x 7, capacities x 100": growth(4000, 100, peers=[OR_TOOLS]),
    "limit 0.8, 200 x 200, scattered": matrices(partial(scattered, side=200), **GATED),
    "limit 0.8, 200 x 200, boxes": matrices(boxes, **GATED),
    "limit 0.8, 20 x 20, scattered": matrices(partial(scattered, side=20), MANY, **GATED),
    "uniform, 10 x 10": matrices(lambda rng: rng.random((10, 10)), MANY, flow=True),
    "uniform, 200 x 200": matrices(lambda rng: rng.random((200, 200)), 5, flow=True),
    "uniform, 1,000 x 1,000": matrices(lambda rng: rng.random((1000, 1000)), 2),
    "uniform, 1,000 x 100": matrices(lambda rng: rng.random((1000, 100))),
    "distances, 12 x 12": matrices(lambda rng: distances(rng, 12, 12), MANY),
    "distances, 12 x 12, inside Numba": inside_numba,
    "distances, 100 x 160": matrices(lambda rng: distances(rng, 100, 160), 10),
    "distances, 300 x 300": matrices(lambda rng: distances(rng, 300, 300), 5),
    "integers 0 to 9, 300 x 300": matrices(lambda rng: rng.integers(0, 10, (300, 300)).astype(float)),
    "products i * j, 300 x 300": matrices(lambda _: np.outer(np.arange(300.0), np.arange(300.0)), 1),
    "1e6 that must be paid, 300 x 300": matrices(partial(scattered, side=300, elsewhere=1e6, per_row=3)),
    "1e6 that must be paid, 30 x 30": matrices(partial(scattered, side=30, elsewhere=1e6, per_row=2), MANY // 2),
    "limit 0.8, float32 1 - IoU, about 8 boxes": overlaps(8, MANY, lambda iou: 1 - iou, limit=IOU_LIMIT),
    "limit 0.8, float32 1 - IoU, about 50 boxes": overlaps(50, MANY, lambda iou: 1 - iou, limit=IOU_LIMIT),
    "minus IoU, about 50 boxes": overlaps(50, MANY // 2, lambda iou: -iou.astype(float)),
    "IDF1, 200 x 200": matrices(partial(tracking.idf1_matrix, truths=70, tracks=130)),
    "IDF1, 1,700 x 1,700": matrices(partial(tracking.idf1_matrix, truths=700, tracks=1000), 1),
    "sparse full matching, 1,200 x 1,200": sparse_links,
    "sparse with a limit, 30,000 x 30,000": sparse_cells,
    "match_boxes, about 40": box_pairs,
    "match_points, 20,000": point_pairs,
    "link, 12,000 detections": links(None),
    "link, 12,000 detections, at most 22 tracks": links(22),
}


def build(case):
    return CASES[case](np.random.default_rng(0))


def thread_scaling():
    calls = {threads: partial(cuelift.leave_one_out, **snooker().terms, threads=threads) for threads in THREAD_COUNTS}
    return Job(pools(np.random.default_rng(0), 20_000), {}, calls)
