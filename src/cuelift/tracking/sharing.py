"""Flows for all the colours, with no tracklet in two of them.

That is a multi-commodity flow. Its one coupling is relaxed with a price on each tracklet, which a subgradient method
adjusts (Fisher, 1981). What conflicts remain are settled in turn, and the result is then improved by renaming balls.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.linking import Linking
from cuelift.game.colours import RED
from cuelift.tracking.layer import Layer

_ROUNDS, _FIRST_STEP, _STEP_KEPT = 14, 0.3, 0.8  # steps are shares of a tracklet's worth


def total(flows: Sequence[Linking]) -> float:
    return sum(flow.total for flow in flows)


def shared_out(layers: Sequence[Layer], costs: Floats) -> list[Linking]:
    """`costs` are those of each tracklet in each colour."""
    worth = np.maximum(-costs.min(axis=1), 1)
    prices, used = np.zeros(len(costs)), [layer.used(layer.best) for layer in layers]
    for round_ in range(_ROUNDS):
        demand = np.bincount([it for its in used for it in its], minlength=len(costs))
        if demand.max() <= 1 and not round_:
            return [layer.best for layer in layers]
        step = _FIRST_STEP * _STEP_KEPT**round_ * worth * np.sign(demand - 1)
        last, prices = prices, np.maximum(prices + step, 0)
        if not (changed := prices != last).any():
            break
        used = [
            it.used(it.priced(prices)) if np.isfinite(costs[changed, it.slot]).any() else its
            for it, its in zip(layers, used, strict=True)
        ]
    flows = [layer.best for layer in layers]
    order = sorted(range(len(layers)), key=lambda slot: slot == RED)  # reds have room to take in any leftover
    for slot in order:
        used[slot] -= set().union(*(used[other] for other in order[: order.index(slot)]))
    for slot in order:
        flows[slot] = _beside(layers, used, slot)
    return flows


def renamings(
    layers: Sequence[Layer],
    flows: Sequence[Linking],
    costs: Floats,
    balls: Sequence[tuple[int, set[int]]],
    reach: float,
) -> Iterator[list[Linking]]:
    """For each ball, given as its slot and tracklets, the flows if it must give its best tracklet to another colour."""
    for slot, own in balls:
        if not own:
            continue
        telling = min(own, key=lambda it: costs[it, slot])
        for other in np.flatnonzero(costs[telling] < costs[telling, slot] + reach).tolist():
            if other != slot:
                used, renamed = [layer.used(flow) for layer, flow in zip(layers, flows, strict=True)], list(flows)
                used[slot] -= own
                held, used[other] = used[other], set()
                renamed[other] = _beside(layers, used, other, wanted=telling)
                if telling in used[other]:
                    renamed[slot] = _beside(layers, used, slot)
                    if RED not in (slot, other) and held - used[other] - used[slot]:
                        renamed[RED] = _beside(layers, used, RED)
                    yield renamed


def _beside(layers: Sequence[Layer], used: list[set[int]], slot: int, wanted: int | None = None) -> Linking:
    """A colour's best flow on the tracklets that the others leave. `used` is brought up to date."""
    layer = layers[slot]
    taken = set().union(*used[:slot], *used[slot + 1 :])
    flow = layer.without(layer.best, taken)
    if wanted is not None and wanted not in layer.used(flow):
        flow = layer.through(wanted, taken)
    used[slot] = layer.used(flow)
    return flow
