"""The solver's method in plain Python, to learn it from. The tests hold the tuned C++ to these answers.

Candidates join one at a time, and each slot has a price, which is paid on top of its cost. Two things always hold:

1. Every candidate so far is in the slot where its cost + price is least.
2. A slot with room is at its starting price, which is minus its miss cost.

Together they prove the assignment optimal. A newcomer may want a full slot, so that a member must move on, and perhaps
push out another. The cheapest such chain is a shortest path over the slots. By (1) no move is a saving, so Dijkstra's
algorithm finds it. Raising the prices along the way then makes (1) true again.

Rejection is one more slot, which always has room. Nothing here rounds, so `Fraction`s give exact answers.
"""

from math import inf


def solve(cost, reject_cost, capacity, miss_cost):
    """Takes lists. Returns each candidate's slot (-1 if rejected), the total, and the candidates' and slots' prices."""
    options = [[*row, reject] for row, reject in zip(cost, reject_cost, strict=True)]
    room = [*capacity, inf]
    price = [-miss for miss in miss_cost] + [0]
    slot_of = []
    for newcomer in range(len(options)):
        end, entrant, settled = cheapest_chain(newcomer, options, slot_of, room, price)
        for slot, distance in settled.items():
            price[slot] += settled[end] - distance  # just enough that no one on the chain minds moving
        room[end] -= 1
        slot_of.append(None)
        while end is not None:  # from the end of the chain back to the newcomer, who leaves no slot
            mover = entrant[end]
            slot_of[mover], end = end, slot_of[mover]

    paid = [row[slot] for row, slot in zip(options, slot_of, strict=True)]
    total = sum(paid) + sum(miss * places for miss, places in zip(miss_cost, room[:-1], strict=True))
    candidate_price = [own + price[slot] for own, slot in zip(paid, slot_of, strict=True)]
    slots = [slot if slot < len(capacity) else -1 for slot in slot_of]
    return slots, total, candidate_price, [-each for each in price[:-1]]


def cheapest_chain(newcomer, options, slot_of, room, price):
    """Returns the nearest slot with room, who would enter each slot, and the distances of the slots up to that one."""
    waiting = {slot: cost + price[slot] for slot, cost in enumerate(options[newcomer])}
    entrant = dict.fromkeys(waiting, newcomer)
    settled = {}
    while True:
        nearest = min(waiting, key=waiting.get)
        settled[nearest] = waiting.pop(nearest)
        if settled[nearest] == inf:
            raise ValueError(f"the problem is infeasible: no slot is left for candidate {newcomer}")
        if room[nearest] > 0:
            return nearest, entrant, settled
        for member in (row for row, slot in enumerate(slot_of) if slot == nearest):
            pays_now = options[member][nearest] + price[nearest]
            for slot in waiting:
                distance = settled[nearest] + options[member][slot] + price[slot] - pays_now
                if distance < waiting[slot]:
                    waiting[slot], entrant[slot] = distance, member


def leave_one_out(cost, reject_cost, capacity, miss_cost):
    """The optimal total without each candidate, from one solve.

    Prices never rose further than they had to, so a slot's price is what the others gain when a place in it comes free.
    """
    _, total, candidate_price, _ = solve(cost, reject_cost, capacity, miss_cost)
    return [total - own for own in candidate_price]


if __name__ == "__main__":
    problem = [[30, 10, 2], [5, 14, 60], [4, 70, 70], [90, 80, 95]], [40] * 4, [15, 1, 1], [0, 10, 10]
    print("slots, total, candidate prices, slot prices:", *solve(*problem))
    print("without each candidate:", leave_one_out(*problem))
