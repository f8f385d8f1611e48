"""Finding the balls of a picture among those of a known layout, which says roughly where its camera stands."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import solve
from cuelift.calibration.camera import Camera
from cuelift.calibration.stand_in import stand_in
from cuelift.game.colours import RED
from cuelift.game.values import Table

_FOCAL_WIDTHS = np.geomspace(0.6, 6, 11)  # from a phone's lens to a long zoom
_MOST_PAIRINGS = 500
_LEAST_APART_RADII = 6  # two balls that are nearer give no direction
_LENGTH_SLACK = 0.13  # of the distance between two balls: half a step of focal length
# How far a ball may lie from its place, across the line of sight and along it: in radii, and as a share of its distance
# from the two balls that were paired.
_SLACK_RADII, _SLACK_SHARE = np.array([1.0, 2.0]), np.array([0.03, 0.08])
# What it is worth to find a ball in place. Reds are many, so one is often there by chance; colours are misread.
_COLOUR_WORTH, _RED_WORTH, _MISNAMED_WORTH = 2.0, 1.0, 0.4
_MOST_MATCHES, _HOPELESS_SHARE = 5, 0.7


@dataclass(frozen=True, eq=False)
class Balls:
    at: Floats  # (n, 2): pixels of a picture, or millimetres of a layout
    colours: Ints


@dataclass(frozen=True, eq=False)
class Match:
    camera: Camera  # rough
    seen: Ints  # the picture's balls that were found
    known: Ints  # and which of the layout's they are


def gains_of(seen: Balls, known: Balls) -> Floats:
    """(seen, known): what it would be worth if each ball of the picture lay on each of the layout."""
    same = seen.colours[:, None] == known.colours
    return np.asarray(np.where(same, np.where(known.colours == RED, _RED_WORTH, _COLOUR_WORTH), _MISNAMED_WORTH))


def paired(gains: Floats) -> tuple[Ints, Ints]:
    """The rows and columns of the assignment that gains the most."""
    if not gains.size:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    slots = solve(np.where(gains > 0, -gains, np.inf), reject_cost=0.0).slot
    return np.flatnonzero(slots >= 0), slots[slots >= 0]


def find_matches(
    seen: Balls, known: Balls, radius_plane: Floats, size_px: tuple[int, int], table: Table
) -> list[Match]:
    """Ways in which the picture may show the layout, the likeliest first.

    The balls' sizes give their places before the camera but for a stretch in depth. So for each of a few focal lengths,
    two balls that are paired with two of the layout fix the camera, and the others vote on it.
    """
    cameras = [stand_in(radius_plane, size_px, table, focal) for focal in _FOCAL_WIDTHS]
    ground = np.array([camera.ball_mm(seen.at) for camera in cameras]) @ [1, 1j]
    layout = known.at @ [1, 1j]
    first, second, its_first, its_second = _pairings(seen, known, layout, table)
    chords, its_chords = ground[:, second] - ground[:, first], layout[its_second] - layout[its_first]
    focal, pairing = np.nonzero(np.abs(np.abs(chords / its_chords) - 1) < _LENGTH_SLACK)
    if not len(focal):
        return []
    turns = (chords / its_chords)[focal, pairing]
    middles = (ground[focal, first[pairing]] + ground[focal, second[pairing]]) / 2
    its_middles = (layout[its_first] + layout[its_second])[pairing] / 2
    # Both sets of balls about the pair's middle, with the axes of the camera.
    here = (ground[focal] - middles[:, None]).astype(np.complex64)
    there = ((layout - its_middles[:, None]) * turns[:, None]).astype(np.complex64)
    slack = (_SLACK_RADII * table.ball_radius_mm + _SLACK_SHARE * np.abs(here)[..., None]).astype(np.float32)
    apart = here[:, :, None] - there[:, None]
    nearness = 1 - ((apart.real / slack[..., :1]) ** 2 + (apart.imag / slack[..., 1:]) ** 2) / 4
    gains = nearness.clip(0) * gains_of(seen, known).astype(np.float32)
    votes = np.minimum(gains.max(axis=2).sum(axis=1), gains.max(axis=1).sum(axis=1))
    matches: list[Match] = []
    for best in np.argsort(-votes, kind="stable")[: 10 * _MOST_MATCHES]:
        if votes[best] < _HOPELESS_SHARE * votes.max() or len(matches) == _MOST_MATCHES:
            break
        found, places = paired(gains[best].astype(np.float64))
        pairs = set(zip(found.tolist(), places.tolist(), strict=True))
        if all(len(pairs & set(zip(it.seen, it.known, strict=True))) < _HOPELESS_SHARE * len(pairs) for it in matches):
            camera = _over_table(cameras[focal[best]], turns[best], middles[best], its_middles[best])
            matches.append(Match(replace(camera, table=table), found, places))
    return matches


def _pairings(seen: Balls, known: Balls, layout: Floats, table: Table) -> Ints:
    """Columns of two balls of the picture and two of their colours in the layout, the least ambiguous first."""
    likes = [np.flatnonzero(known.colours == colour).tolist() for colour in seen.colours]
    apart_px = np.linalg.norm(seen.at[:, None] - seen.at, axis=2)
    pairs = sorted(
        itertools.combinations(range(len(likes)), 2),
        key=lambda pair: len(likes[pair[0]]) * len(likes[pair[1]]) / max(apart_px[pair], 1),
    )
    pairings: list[tuple[int, ...]] = []
    for first, second in pairs:
        if len(pairings) < _MOST_PAIRINGS:
            pairings += [(first, second, *its) for its in itertools.product(likes[first], likes[second])]
    columns = np.array(pairings, np.intp).reshape(-1, 4).T
    return np.asarray(
        columns[:, np.abs(layout[columns[2]] - layout[columns[3]]) > _LEAST_APART_RADII * table.ball_radius_mm]
    )


def _over_table(camera: Camera, turn: complex, middle: complex, its_middle: complex) -> Camera:
    """The stand-in, moved so that `its_middle` on the table lies at `middle` before it."""
    turn /= abs(turn)
    shift = middle - turn * its_middle
    move = [[turn.real, -turn.imag, 0, shift.real], [turn.imag, turn.real, 0, shift.imag], [0, 0, 1, 0], [0, 0, 0, 1]]
    return Camera(camera.matrix @ np.array(move), camera.table)
