"""Ordinary 8-bit planes from the 10-bit planes of an HDR or wide-gamut frame, in one pass."""

from functools import cache

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import kernel
from cuelift.video.colour import LIGHT_STEPS, Coding, ordinary_levels
from cuelift.video.picture import BT709, frozen, yuv_to_bgr

_CODES = 1024
_SIGNAL_STEPS = 4096  # from 0 to 1. The table of light is padded by twice this on each side, so no sum leaves it
# Constant luminance scales a colour difference by its sign: below zero, then above.
_BLUE_GAINS, _RED_GAINS = (1.9404, 1.5816), (1.7184, 0.9936)
_LUMA, _BLUE_FROM_U, _GREEN_FROM_U, _GREEN_FROM_V, _RED_FROM_V = range(5)
_ONE = 1 << 16
_RED_SHARE, _BLUE_SHARE = (round(share * _ONE) for share in BT709)
_GREEN_SHARE = _ONE - _RED_SHARE - _BLUE_SHARE
_U_GAIN, _V_GAIN = (round(_ONE / (2 * (1 - share))) for share in BT709[::-1])


def ordinary_planes(planes: list[np.ndarray], width: int, coding: Coding) -> list[Pixels]:
    """Full-range BT.709 planes. What is brighter than reference white is dimmed to it, and so keeps its hue."""
    y, u, v = map(frozen, planes)
    half = len(u), (width + 1) // 2
    converted = [np.empty((2 * half[0], 2 * half[1]), np.uint8), np.empty(half, np.uint8), np.empty(half, np.uint8)]
    _convert(y, u, v, *_tables(coding), ordinary_levels(coding), converted[0], converted[1], converted[2])
    return [converted[0][: len(y)], *converted[1:]]


@cache
def _tables(coding: Coding) -> tuple[Ints, Floats, Floats]:
    """What each code adds to the three signals, the light of each signal, and the matrix to ordinary light."""
    codes = np.arange(_CODES)
    luma = codes / 1023 if coding.full_range else (codes - 64) / 876
    chroma = (codes - 512) / (1023 if coding.full_range else 896)
    mix = coding.to_ordinary_gamut()
    if coding.is_constant_luminance:  # the middle signal is then luminance, from which green follows
        red, blue = coding.luma_shares
        mix = mix @ np.linalg.inv(np.array([[1, 0, 0], [red, 1 - red - blue, blue], [0, 0, 1]]))
        gains: list[Floats | float] = [np.where(chroma < 0, *_BLUE_GAINS), 0, 0, np.where(chroma < 0, *_RED_GAINS)]
    else:
        gains = list(yuv_to_bgr(coding.luma_shares, full_range=True)[[0, 1, 1, 2], [1, 1, 2, 2]])
    terms = np.round(np.array([luma + 2, *(gain * chroma for gain in gains)]) * _SIGNAL_STEPS).astype(np.int32)
    light = coding.light(np.clip(np.arange(5 * _SIGNAL_STEPS) / _SIGNAL_STEPS - 2, 0, 1))
    return terms, light.astype(np.float32), (mix * (LIGHT_STEPS - 1)).astype(np.float32)


@kernel
def _convert(
    y: Pixels,
    u: Pixels,
    v: Pixels,
    terms: Ints,
    light: Floats,
    mix: Floats,
    levels: Pixels,
    new_y: Pixels,
    new_u: Pixels,
    new_v: Pixels,
) -> None:
    rr, rg, rb = mix[0, 0], mix[0, 1], mix[0, 2]
    gr, gg, gb = mix[1, 0], mix[1, 1], mix[1, 2]
    br, bg, bb = mix[2, 0], mix[2, 1], mix[2, 2]
    black, white, half = np.float32(0), np.float32(LIGHT_STEPS - 1), np.float32(0.5)
    last_row, last_column = y.shape[0] - 1, y.shape[1] - 1
    for row in range(new_u.shape[0]):
        for column in range(new_u.shape[1]):
            own_u, own_v = u[row, column] & (_CODES - 1), v[row, column] & (_CODES - 1)
            to_red, to_blue = terms[_RED_FROM_V, own_v], terms[_BLUE_FROM_U, own_u]
            to_green = terms[_GREEN_FROM_U, own_u] + terms[_GREEN_FROM_V, own_v]
            previous, red, blue, luma, red_sum, blue_sum = -1, 0, 0, 0, 0, 0
            for corner in range(4):
                down, across = 2 * row + (corner >> 1), 2 * column + (corner & 1)
                code = y[np.uintp(min(down, last_row)), np.uintp(min(across, last_column))] & (_CODES - 1)
                if code != previous:
                    previous, signal = code, terms[_LUMA, code]
                    r = light[np.uintp(signal + to_red)]
                    g = light[np.uintp(signal + to_green)]
                    b = light[np.uintp(signal + to_blue)]
                    r, g, b = rr * r + rg * g + rb * b, gr * r + gg * g + gb * b, br * r + bg * g + bb * b
                    brightest = max(r, g, b)
                    if brightest > white:
                        dim = white / brightest
                        r, g, b = r * dim, g * dim, b * dim
                    red = int(levels[np.uint16(max(r, black) + half)])
                    green = int(levels[np.uint16(max(g, black) + half)])
                    blue = int(levels[np.uint16(max(b, black) + half)])
                    luma = (_RED_SHARE * red + _GREEN_SHARE * green + _BLUE_SHARE * blue + _ONE // 2) >> 16
                new_y[np.uintp(down), np.uintp(across)] = luma
                red_sum += red - luma
                blue_sum += blue - luma
            new_u[row, column] = min(128 + ((blue_sum * _U_GAIN + 2 * _ONE) >> 18), 255)
            new_v[row, column] = min(128 + ((red_sum * _V_GAIN + 2 * _ONE) >> 18), 255)
