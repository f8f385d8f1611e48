"""Test cards: small pictures that carry their own frame number, and known colours in known places."""

from functools import cache

import numpy as np

SIZE = (320, 180)
PATCHES_BGR = [(40, 140, 30), (30, 30, 200), (200, 80, 20), (30, 210, 230)]
_BITS = 8


@cache
def card(number):
    width, height = SIZE
    bgr = np.zeros((height, width, 3), np.uint8)
    bgr[:60] = np.repeat([235 if number >> bit & 1 else 20 for bit in range(_BITS)], width // _BITS)[:, None]
    bgr[60:120] = np.repeat(PATCHES_BGR, width // len(PATCHES_BGR), axis=0)
    texture = np.random.default_rng(0).integers(60, 200, (15, width // 4, 1)).repeat(4, 0).repeat(4, 1)
    bgr[120:] = np.roll(texture, 2 * number, axis=1)
    return bgr


def cards(count, first=0):
    return [card(number) for number in range(first, first + count)]


def _samples(bgr, row, count):
    height, width = bgr.shape[:2]
    return bgr[int(height * row), ((np.arange(count) + 0.5) * width / count).astype(int)].astype(int)


def number_on(bgr):
    return sum(1 << bit for bit, sample in enumerate(_samples(bgr, 1 / 6, _BITS)) if sample[1] > 128)


def colour_error(bgr):
    return np.abs(_samples(bgr, 1 / 2, len(PATCHES_BGR)) - PATCHES_BGR).max()
