"""Writes new shots from pooltool, an independent simulator, as noisy tracks with their true strokes and contacts.

    python benchmarks/pooltool_shots.py FILE.json.gz [--seed N] [--shots N]

The file is like the footage's strokes.json.gz, so a new seed tests the fit on shots that nothing was tuned on.
This needs pooltool-billiards 0.6.0, in an environment of its own, and not CueLift.
"""

import argparse
import gzip
import json
import math

import attrs
import numpy as np
import pooltool
from pooltool.objects.table.specs import SnookerTableSpecs

SIZE_M = np.array([1.778, 3.569])
COLOURS = ("white", "blue", "pink", "black", *["red"] * 7)
KINDS = {"ball_ball": "hit", "ball_linear_cushion": "cushion", "ball_circular_cushion": "cushion"}
ON_TABLE = (0, 1, 2, 3)  # pooltool's states of motion, less that of a potted ball
MISSED_SHARE = 0.03


def scattered(random):
    """Places for five to eleven balls, none near another."""
    while True:
        places = random.uniform(0.06, SIZE_M - 0.06, (random.integers(5, len(COLOURS) + 1), 2))
        if (np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(places))).min() > 0.1:
            return places


def played(random):
    """A stroke at one of the balls, on a cloth whose friction is within the measured range."""
    cloth = attrs.evolve(
        pooltool.BallParams.default(pooltool.GameType.SNOOKER),
        u_s=random.uniform(1.75, 2.4) / 9.81,
        u_r=random.uniform(0.08, 0.14) / 9.81,
    )
    places = scattered(random)
    balls = {str(k): pooltool.Ball.create(str(k), xy=xy, **attrs.asdict(cloth)) for k, xy in enumerate(places)}
    across, along = places[random.integers(1, len(places))] - places[0]
    aim = math.atan2(along, across) + random.uniform(-1.8, 1.8) * cloth.R / math.hypot(across, along)
    cue = pooltool.Cue(cue_ball_id="0")
    side = random.choice([0, random.uniform(-0.35, 0.35)])
    cue.set_state(V0=random.uniform(0.9, 3.2), phi=math.degrees(aim) % 360, a=side, b=random.uniform(-0.45, 0.45))
    table = pooltool.Table.from_table_specs(SnookerTableSpecs(w=SIZE_M[0], l=SIZE_M[1]))
    return pooltool.simulate(pooltool.System(cue=cue, table=table, balls=balls), max_events=300)


def stroke_of(ball, struck_s):
    _, velocity, spin = next(state.rvw for state in ball.history if state.rvw[1].any())
    speed = np.hypot(*velocity[:2])
    rim = spin * ball.params.R / speed
    return {
        "t": struck_s,
        "speed_mm_s": 1000 * speed,
        "direction_deg": math.degrees(math.atan2(velocity[1], velocity[0])),
        "top_spin": (rim[1] * velocity[0] - rim[0] * velocity[1]) / speed,
        "side_spin": rim[2],
    }


def filmed(system, random):
    """As a camera behind one end sees it: twice as noisy along the table as across, with a few frames missed."""
    struck_s, rate, sd_mm = random.uniform(0.2, 0.24), random.choice([25, 30, 50]), random.uniform(0.8, 2.4)
    t, tracks = np.arange(0, struck_s + system.t + 0.3, 1 / rate), []
    for ball, colour in zip(system.balls.values(), COLOURS, strict=False):
        states = pooltool.interpolate_ball_states(ball, np.maximum(t - struck_s, 0), extrapolate=True)
        mm = 1000 * (np.array([state.rvw[0, :2] for state in states]) - SIZE_M / 2)
        seen = np.isin([state.s for state in states], ON_TABLE) & (random.random(len(t)) > MISSED_SHARE)
        seen = np.flatnonzero(seen)[: None if np.ptp(mm, axis=0).any() else 1]
        mm = mm[seen] + random.normal(0, (sd_mm, 2 * sd_mm), (len(seen), 2))
        tracks.append({"colour": colour, "t": t[seen].round(4).tolist(), "mm": mm.round(1).tolist()})
    own = (it for it in system.events if it.event_type.value in KINDS)
    own = [it for it in own if "0" in it.ids[: 2 if it.event_type.value == "ball_ball" else 1]]
    contacts = [{"t": struck_s + it.time, "kind": KINDS[it.event_type.value]} for it in own]
    return {"tracks": tracks, "contacts": contacts, "stroke": stroke_of(system.balls["0"], struck_s)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shots", type=int, default=150)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    with gzip.open(args.file, "wt") as file:
        json.dump([filmed(played(random), random) for _ in range(args.shots)], file)


if __name__ == "__main__":
    main()
