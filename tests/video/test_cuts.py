"""Cuts that show in the sizes of packets, in the patterns that encoders make."""

from types import SimpleNamespace

import numpy as np
import pytest

from cuelift.video.cuts import cuts_in

FPS, FRAMES, KEY = 30, 150, 24_000


def group(period, anchors, key=KEY):
    """Small packets, with a large one in each period. `anchors` are their sizes, spread over the group."""
    sizes, places = np.full(FRAMES, 600), np.arange(1, FRAMES, period)
    sizes[0], sizes[places] = key, np.array(anchors)[places * len(anchors) // FRAMES]
    return SimpleNamespace(
        sizes_bytes=sizes, times_s=np.arange(FRAMES) / FPS, frames=FRAMES, start_s=0, end_s=FRAMES / FPS
    )


@pytest.mark.parametrize("period", [10, 16, 32])
@pytest.mark.parametrize("anchors", [[20_000], [20_000, 9_000], [9_000, 22_000]], ids=["one view", "calmer", "busier"])
def test_anchors_are_no_sign_of_a_third_view(period, anchors):
    assert cuts_in(own := group(period, anchors), own) == (None, True)


@pytest.mark.parametrize("middle", [[60_000, 20_000, 20_000], [8_000] * 3], ids=["detailed", "calm"])
def test_a_third_view_shows_among_anchors(middle):
    own = group(16, [20_000] * 3 + middle + [20_000] * 3)
    assert cuts_in(own, own).last_s > 50 / FPS


def test_a_lone_large_packet_is_a_cut():
    own = group(4, [2_000])
    assert cuts_in(own, own) == (None, False)
    own.sizes_bytes[90] = KEY // 2
    assert cuts_in(own, own) == (3.0, False)
