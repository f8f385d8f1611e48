"""What a tile may show, chosen at random: cloth, cushions, balls, hands, cues and rests. Lengths are in ball radii."""

import colorsys
import math

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from training.raster import ALBEDO, END, EXPOSURES, STRIPE, Floats, Furniture, Lighting

# Hue in degrees, saturation and value as video shows each ball, white to black, each as a least and a most.
_BALLS = np.array(
    [
        [(40, 68), (0.0, 0.48), (0.88, 1.0)],
        [(-14, 7), (0.8, 1.0), (0.5, 0.9)],
        [(42, 56), (0.82, 1.0), (0.85, 1.0)],
        [(140, 176), (0.75, 1.0), (0.28, 0.58)],
        [(22, 36), (0.65, 0.95), (0.42, 0.68)],
        [(202, 226), (0.8, 1.0), (0.45, 0.85)],
        [(-18, 8), (0.35, 0.58), (0.88, 1.0)],
        [(0, 360), (0.0, 0.3), (0.04, 0.13)],
    ]
)
_BALL_SHARES = (0.2, 0.24, 0.08, 0.14, 0.09, 0.08, 0.08, 0.09)
WHITE, RED, UNNAMED = 0, 1, -1
_UP = np.array([0.0, 0.0, 1.0])


def linear(hue: float, saturation: float, value: float) -> Floats:
    """Blue, green and red in linear light."""
    return np.array(colorsys.hsv_to_rgb(hue % 360 / 360, saturation, value))[::-1] ** 2.2


def heading(angle: float) -> Floats:
    return np.array([math.cos(angle), math.sin(angle), 0.0])


def cloth_colour(rng: Generator) -> Floats:
    hue = rng.choice([rng.uniform(95, 135), rng.uniform(125, 172), rng.uniform(175, 230), rng.uniform(0, 360)],
                     p=[0.5, 0.27, 0.15, 0.08])  # fmt: skip
    saturation = rng.uniform(0.65, 1) if rng.random() < 0.8 else rng.uniform(0.08, 0.65)
    return linear(hue, saturation, rng.uniform(0.38, 0.8))


def skin_colour(rng: Generator) -> Floats:
    return linear(rng.uniform(5, 38), rng.uniform(0.18, 0.55), rng.triangular(0.35, 0.9, 1))


def wood_colour(rng: Generator) -> Floats:
    return linear(rng.uniform(-15, 35), rng.uniform(0.5, 0.95), rng.uniform(0.1, 0.7))


def any_colour(rng: Generator) -> Floats:
    """Clothes and graphics are more often black or white than of any one hue."""
    saturation, value = [(rng.random(), rng.uniform(0.15, 1)), (0.3, 0.2 * rng.random()), (0.1 * rng.random(), 0.95)][
        rng.integers(3)
    ]
    return linear(rng.uniform(0, 360), saturation, value)


def lighting(rng: Generator, cloth: Floats) -> Lighting:
    middle = rng.normal(0, rng.choice([0.08, 0.25, 0.6], p=[0.45, 0.35, 0.2]), 2)
    spread = rng.normal(0, rng.uniform(0.05, 0.4), (rng.integers(1, 4), 2))
    lamps = np.column_stack([middle + spread, np.ones(len(spread))])
    lamps /= np.linalg.norm(lamps, axis=1, keepdims=True)
    glint_size, bounce = math.exp(rng.uniform(-4.2, -1.9)), cloth * rng.uniform(0.3, 1.6)
    return Lighting(lamps, rng.uniform(0.1, 0.65), glint_size, bounce, rng.uniform(0.1, 0.6), rng.uniform(0.45, 0.98))


def furniture(rng: Generator, cloth: Floats, sine: float, reach: float) -> Furniture:
    """No cushion, one, or the two of a corner, within `reach` of the tile's middle."""
    count, width, radius = rng.choice(3, p=[0.33, 0.39, 0.28]), rng.uniform(1.5, 2.6), rng.uniform(0.9, 2.3)
    angle = rng.integers(4) * np.pi / 2 + rng.normal(0, rng.choice([0.05, 0.5]))
    outward = np.array([heading(angle + k * np.pi / 2)[:2] for k in range(count)]).reshape(-1, 2)
    anchor = rng.uniform(-0.6, 0.6, 2) * reach / (1, sine)
    cushions = np.column_stack([outward, outward @ anchor]) if count else np.array([[1.0, 0.0, 1e6]])
    pocket = np.array([1e6, 1e6, radius, 1e6, 1e6])
    if count == 2 or (count and rng.random() < 0.5):
        way = outward.sum(axis=0)
        hole, mouth = (rng.uniform(0.3, 2), -1.2) if count == 2 else (rng.uniform(1.2, 3), -0.2)
        pocket = np.array([*(anchor + hole * way), radius, *(anchor + mouth * way)])
    plate = linear(rng.uniform(25, 55), rng.uniform(0.1, 0.5), rng.uniform(0.6, 1))
    colours = [
        cloth * rng.uniform(0.65, 1.35),
        cloth * rng.uniform(0.08, 0.7),
        wood_colour(rng) if rng.random() < 0.75 else any_colour(rng),
        plate if rng.random() < 0.7 else any_colour(rng),
        dark := plate * rng.random() ** 3 * 0.03,
        linear(rng.uniform(0, 360), rng.uniform(0, 0.3), rng.uniform(0.3, 1.1)) if rng.random() < 0.65 else dark,
    ]
    cords = rng.uniform(0.4, 1.4), rng.choice([0.1, rng.uniform(0.3, 1.4)]), rng.uniform(-1.2, 0.7)
    net = np.array([*(pocket[:2] + rng.normal(0, 0.8, 2)), rng.uniform(0.3, 1.6), *cords])
    sizes = rng.uniform(1.2, 1.6), width, rng.uniform(2, 5)
    return Furniture(
        cushions,
        *sizes,
        pocket,
        rng.uniform(0.6, 2.2),
        np.array(colours),
        net,
        rng.uniform(0.6, 1.5),
        rng.uniform(0, 0.85),
    )


def is_on_the_bed(table: Furniture, centre: Floats) -> bool:
    return bool((table.cushions[:, :2] @ centre < table.cushions[:, 2] - 1).all())


def places(rng: Generator, table: Furniture, sine: float, reach: float) -> list[Floats]:
    """The centres of lone balls, clusters and racks; some lie against a cushion, and some in the jaws."""
    wanted = rng.choice([0, rng.integers(1, 5), rng.integers(4, 9), rng.integers(7, 17)], p=[0.06, 0.45, 0.27, 0.22])
    clustering, lattice = (0.9, rng.random() < 0.6) if wanted > 6 else (0.35, False)
    turn, found = rng.uniform(0, 2 * np.pi), []
    if lattice and rng.random() < 0.35:
        apex = rng.uniform(-0.4, 0.4, 2) * reach
        rack = (
            apex + 2.01 * (a * heading(turn) + b * heading(turn + np.pi / 3))[:2]
            for a in range(5)
            for b in range(5 - a)
        )
        found = [np.array([*at, 1.0]) for at in rack if is_on_the_bed(table, at)]
    if table.pocket[0] < 1e5 and rng.random() < 0.22:
        share = rng.uniform(0.1, 1.4)
        at = table.pocket[:2] + share * (table.pocket[3:] - table.pocket[:2]) + rng.normal(0, 0.25, 2)
        found.append(np.array([*at, 1 - max(0.5 - share, 0) * rng.uniform(0, 3)]))
    for _ in range(4 * wanted):
        if len(found) >= wanted:
            break
        if found and rng.random() < clustering:
            angle = turn + rng.integers(6) * np.pi / 3 if lattice else rng.uniform(0, 2 * np.pi)
            at = found[rng.integers(len(found))][:2] + heading(angle)[:2] * (
                2.01 + (not lattice) * rng.exponential(0.5)
            )
        else:
            at = rng.uniform(-0.75, 0.75, 2) * reach / (1, sine)
        for *outward, nose in table.cushions.tolist():
            if (excess := at @ outward - nose + 1) > 0:
                at = at - np.multiply(outward, excess + rng.choice([0, rng.exponential(1.5), rng.uniform(0, 8)]))
        if all(math.dist(at, other[:2]) >= 2 for other in found):
            found.append(np.array([*at, 1.0]))
    return found


def solid(start: ArrayLike, end: ArrayLike, radii: tuple[float, float], albedo: Floats, gloss: float = 0.0) -> Floats:
    return np.concatenate([start, end, radii, albedo, [gloss, 0, 0, 0, 0, 1]])


def balls(rng: Generator, centres: list[Floats], *, first_is_white: bool) -> tuple[list[Floats], list[int]]:
    """The solids, and the index of each one's colour. Pool balls have none."""
    albedos = [linear(*rng.uniform(*ranges.T)) for ranges in _BALLS]
    # Cameras expose for the cloth, and let the white burn out, unless the player shades it.
    albedos[WHITE] *= math.exp(rng.uniform(-0.1 - 0.7 * first_is_white, 1.1))
    gloss, is_pool = math.exp(rng.uniform(-2.2, 1.4)), rng.random() < 0.06
    solids, colours = [], []
    for centre in centres:
        colour = RED if len(centres) > 6 and rng.random() < 0.75 else int(rng.choice(len(_BALLS), p=_BALL_SHARES))
        colour = WHITE if (is_addressed := first_is_white and not colours) else colour
        # Only reds have twins. If a white could touch a white, a streak might be two of them.
        if any(its == colour and math.dist(centre, at) < 8 for its, at in zip(colours, centres, strict=False)):
            colour = RED
        ball = solid(centre, centre, (1, 1), albedos[colour], gloss)
        ball[EXPOSURES] = 1
        if is_pool:
            axis, colour = rng.normal(size=3), UNNAMED
            ball[ALBEDO : ALBEDO + 3] = linear(rng.uniform(0, 360), rng.uniform(0.7, 1), rng.uniform(0.2, 1))
            ball[STRIPE:] = *axis / np.linalg.norm(axis), rng.choice([0.55, 0.92])
        half_streak = min(rng.exponential(1.2), 3.6)
        room = min((math.dist(centre, other) for other in centres if other is not centre), default=9.0) - 1.8
        if rng.random() < (0.45 if len(centres) < 5 and not is_addressed else 0.2) and half_streak < room:
            ball[:END] -= (way := half_streak * heading(rng.uniform(0, 2 * np.pi)))
            ball[END : END + 3] += way
            # Blended frames and interlacing show a ball twice.
            ball[EXPOSURES] = 2 if half_streak < 0.8 and rng.random() < 0.25 else 3 + int(4 * half_streak)
        solids.append(ball)
        colours.append(colour)
    return solids, colours


def hand(rng: Generator, tips: Floats, angle: float) -> list[Floats]:
    """A bridge, a fist or a referee's glove, with its fingers toward `angle`, and its arm."""
    skin = (
        rng.choice([1, 1, 1, 2.2]) * skin_colour(rng)
        if rng.random() < 0.75
        else linear(rng.uniform(0, 360), 0.08, rng.choice([0.15, 0.95, 1]))
    )
    ahead, aside, arch = heading(angle), heading(angle + np.pi / 2), rng.uniform(0.45, 2.4)
    length, splay, thick = rng.uniform(0.6, 3.6), rng.uniform(0, 0.4), rng.uniform(0.3, 0.5)
    knuckles = tips - length * ahead + arch * _UP
    wrist = knuckles - 3.2 * ahead + rng.uniform(-0.5, 1.5) * _UP
    parts = []
    for place in (-1.5, -0.5, 0.5, 1.5):
        root = knuckles + 0.8 * place * aside + rng.normal(0, 0.12, 3)
        tip = root + length * (1 - 0.08 * place**2) * heading(angle + splay * place) - (arch - thick) * _UP
        joint = (root + tip) / 2 + rng.uniform(0, 0.6) * _UP
        bones = (wrist + 0.3 * place * aside, root, 0.8, 0.52), (root, joint, 0.48, thick), (joint, tip, thick, 0.3)
        parts += [solid(a, b, radii, skin * rng.uniform(0.88, 1.1), 0.05) for a, b, *radii in bones]
    side = rng.choice([-1, 1]) * aside
    thumb = knuckles + rng.uniform(1.5, 2.6) * side + rng.uniform(-1, 1) * (ahead + _UP)
    cuff = wrist + rng.uniform(0.5, 6) * (arm := heading(angle + rng.normal(np.pi, 0.4)) + rng.uniform(0, 0.5) * _UP)
    parts += [solid(wrist + side, thumb, (0.7, thick), skin), solid(wrist, cuff, (rng.uniform(0.8, 1.2), 1.4), skin)]
    if rng.random() < 0.4:  # a watch
        parts.append(
            solid(
                dial := wrist + rng.uniform(0, 1) * arm + 0.8 * _UP,
                dial + 0.5 * side,
                (0.7, 0.6),
                any_colour(rng),
                rng.random(),
            )
        )
    return [*parts, solid(cuff + arm, cuff + 20 * arm, (rng.uniform(1.4, 2), 3), any_colour(rng))]


def cue(rng: Generator, tip: Floats, angle: float) -> list[Floats]:
    back = -heading(angle) + rng.uniform(0.03, 0.35) * _UP
    wood, thick = linear(rng.uniform(28, 52), rng.uniform(0.2, 0.55), rng.uniform(0.6, 1)), rng.uniform(0.17, 0.3)
    ferrule = solid(tip, tip + 0.4 * back, (thick, thick), any_colour(rng), 0.5)
    return [ferrule, solid(tip + 0.4 * back, tip + 40 * back, (thick, 2 * thick), wood, 0.2)]


def rest(rng: Generator, foot: Floats, angle: float) -> list[Floats]:
    aside, metal, thick = rng.uniform(1, 1.9) * heading(angle + np.pi / 2), any_colour(rng), rng.uniform(0.12, 0.3)
    top = foot + rng.uniform(2, 3.4) * _UP
    arms = [solid(foot + way * aside, top - way * aside, (thick, thick), metal, 1.0) for way in (-1, 1)]
    return arms + cue(rng, (foot + top) / 2, angle)


def lumps(rng: Generator, near: Floats) -> list[Floats]:
    """Round things that are too small, too large or too long to be balls: chalk, buttons, a head, a shoulder."""
    found = []
    for _ in range(rng.integers(1, 4)):
        radius = rng.choice([rng.uniform(0.15, 0.45), rng.uniform(2.2, 5), rng.uniform(0.55, 1.5)])
        start = near + (radius + rng.uniform(0.5, 3)) * heading(rng.uniform(0, 2 * np.pi)) + radius * _UP
        length = rng.uniform(8, 20) if 0.5 < radius < 2 else radius * rng.exponential(0.7)
        end = start + length * heading(rng.uniform(0, 2 * np.pi))
        colour = any_colour(rng) if rng.random() < 0.7 else skin_colour(rng)
        if radius > 2 and rng.random() < 0.5:  # an ear, a nose or a chin
            lobe = start + radius * heading(rng.uniform(0, 2 * np.pi))
            found.append(solid(lobe, lobe + rng.normal(0, 0.7, 3), (0.7, 0.4), skin_colour(rng)))
        found.append(solid(start, end, (radius, radius * rng.uniform(0.8, 1.3)), colour, rng.random() ** 4))
    return found


def address(rng: Generator, white: Floats) -> list[Floats]:
    """A player who is down on the shot and faces the camera, so that the cue ball shows against the bridge hand."""
    angle = rng.normal(-np.pi / 2, 0.35)
    ahead, aside = heading(angle), heading(angle + np.pi / 2)
    tips = white - _UP - rng.uniform(1.5, 7) * ahead + rng.normal(0, 0.8) * aside
    return hand(rng, tips, angle + rng.normal(0, 0.4)) + cue(rng, white - rng.uniform(1.1, 4) * ahead, angle)


def intruders(rng: Generator, centres: list[Floats], sine: float, reach: float) -> list[Floats]:
    """People and their tools, as often as not beside a ball."""
    found = []
    for _ in range(rng.choice(3, p=[0.36, 0.44, 0.2])):
        near = np.array([*rng.uniform(-0.6, 0.6, 2) * reach / (1, sine), 0])
        if centres and rng.random() < 0.55:
            near[:2] = centres[rng.integers(len(centres))][:2]
        angle = rng.uniform(0, 2 * np.pi) if rng.random() < 0.5 else rng.choice([-1, 1]) * rng.normal(np.pi / 2, 0.3)
        kind, ahead = rng.random(), heading(angle)
        if kind < 0.6:
            found += hand(rng, near - (0.8 + rng.exponential(2.5)) * ahead + rng.choice([0, 0, 1.5]) * _UP, angle)
        if 0.2 < kind < 0.75:
            found += cue(rng, near - (1.1 + rng.exponential(0.8)) * ahead + rng.uniform(0.5, 1.5) * _UP, angle)
        if 0.68 < kind < 0.82:
            found += rest(rng, near - rng.uniform(1.5, 6) * ahead, angle + rng.normal(0, 0.2))
        if kind > 0.82:
            found += lumps(rng, near)
    return found
