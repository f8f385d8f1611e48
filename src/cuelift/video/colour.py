"""From the colours of HDR and wide-gamut pictures to ordinary ones, by ITU-R BT.2100, BT.2020 and BT.2408."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.video.picture import BT601, BT709, BT2020

# Codes are those of ITU-T H.273, which video and stills share.
UNTAGGED, BT601_CODE = 2, 5
UNREAD_MATRICES = {8: "YCgCo", 11: "YDzDx", 13: "constant luminance", 14: "ICtCp", 15: "IPT", 16: "YCgCo", 17: "YCgCo"}
_PQ, _HLG = 16, 18
_BT2020_PRIMARIES, _BT2020_MATRIX, _CONSTANT_LUMINANCE = 9, 9, 10
# Untagged video is BT.601, as in frames that FFmpeg or OpenCV extract from it.
_LUMA_SHARES = {1: BT709, 7: BT709, _BT2020_MATRIX: BT2020, _CONSTANT_LUMINANCE: BT2020}
# The chromaticities of red, green and blue.
_ORDINARY_GAMUT = ((0.64, 0.33), (0.3, 0.6), (0.15, 0.06))
_WIDE_GAMUTS = {
    _BT2020_PRIMARIES: ((0.708, 0.292), (0.17, 0.797), (0.131, 0.046)),
    12: ((0.68, 0.32), (0.265, 0.69), (0.15, 0.06)),  # Display P3
}
_WHITE = (0.3127, 0.329)

_REFERENCE_WHITE_NITS = 203  # a white card in an HDR picture: 75% of HLG's signal, 58% of PQ's
_HLG_PEAK_NITS, _HLG_GAMMA, _PQ_PEAK_NITS = 1000, 1.2, 10_000
_DISPLAY_GAMMA = 2.4
LIGHT_STEPS = 2**16  # so that the first step above black is under three levels in 255
_STRIP_ROWS = 256  # of a still at a time, since a photo in floating point would take a gigabyte


@dataclass(frozen=True)
class Coding:
    """What a picture says about its numbers."""

    primaries: int
    transfer: int
    matrix: int = UNTAGGED
    full_range: bool = True

    @property
    def is_hdr(self) -> bool:
        return self.transfer in (_PQ, _HLG)

    @property
    def is_constant_luminance(self) -> bool:
        return self.matrix == _CONSTANT_LUMINANCE

    @property
    def is_ordinary(self) -> bool:
        """Whether a matrix alone gives the colours that an ordinary screen should show."""
        return not (self.is_hdr or self.is_constant_luminance or self.primaries in _WIDE_GAMUTS)

    @property
    def luma_shares(self) -> tuple[float, float]:
        return _LUMA_SHARES.get(self.matrix, BT2020 if self.is_hdr and self.matrix == UNTAGGED else BT601)

    def light(self, signal: Floats) -> Floats:
        """The light that signals from 0 to 1 stand for, with reference white at 1."""
        if self.transfer == _PQ:
            root = signal ** (32 / 2523)
            share = (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)
            return np.asarray(share * _PQ_PEAK_NITS / _REFERENCE_WHITE_NITS)
        if self.transfer == _HLG:
            scene = np.where(
                signal < 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
            )
            # The gamma goes on each channel and not on luminance, which gives the saturation of ordinary television.
            return np.asarray(scene**_HLG_GAMMA * _HLG_PEAK_NITS / _REFERENCE_WHITE_NITS)
        if self.is_constant_luminance:  # it is defined on the camera's curve
            return np.where(signal < 0.081, signal / 4.5, ((signal + 0.099) / 1.099) ** (1 / 0.45))
        return signal**_DISPLAY_GAMMA

    def to_ordinary_gamut(self) -> Floats:
        """The 3 x 3 matrix from its red, green and blue light to BT.709's."""
        presumed = _BT2020_PRIMARIES if self.is_hdr and self.primaries == UNTAGGED else self.primaries
        own = _WIDE_GAMUTS.get(presumed, _ORDINARY_GAMUT)
        return np.asarray(np.linalg.solve(_to_xyz(_ORDINARY_GAMUT), _to_xyz(own)))


@cache
def ordinary_levels(coding: Coding) -> Pixels:
    """The 8-bit level for each step of light from black to white."""
    light = np.linspace(0, 1, LIGHT_STEPS)
    if coding.is_constant_luminance and not coding.is_hdr:
        signal = np.where(light < 0.018, 4.5 * light, 1.099 * light**0.45 - 0.099)
    else:
        signal = light ** (1 / _DISPLAY_GAMMA)
    return np.asarray(np.round(255 * signal), np.uint8)


def make_ordinary(bgr: Pixels, coding: Coding) -> None:
    """Convert a still in place. What is brighter than reference white is dimmed to it, and so keeps its hue."""
    light_of = coding.light(np.linspace(0, 1, 256)).astype(np.float32)
    mix = coding.to_ordinary_gamut()[::-1, ::-1].T.astype(np.float32)
    for top in range(0, len(bgr), _STRIP_ROWS):
        strip = bgr[top : top + _STRIP_ROWS]
        light = np.maximum(light_of[strip] @ mix, 0)
        brightest = np.maximum(np.maximum(light[..., :1], light[..., 1:2]), np.maximum(light[..., 2:], 1))
        strip[:] = ordinary_levels(coding)[(light * ((LIGHT_STEPS - 1) / brightest) + 0.5).astype(np.uint16)]


def _to_xyz(gamut: tuple[tuple[float, float], ...]) -> Floats:
    *primaries, white = (np.array([x, y, 1 - x - y]) / y for x, y in (*gamut, _WHITE))
    columns = np.column_stack(primaries)
    return np.asarray(columns * np.linalg.solve(columns, white))
