"""Stretches that a recorder or a download wrote twice."""

import numpy as np

from cuelift.arrays import Ints


def originals_of(packets: np.ndarray) -> Ints:
    """For each packet, the ordinal of the copy of it to use: its own, unless it is in a repeat.

    In a repeat the clock goes back, the same bytes come with the same times, and the clock resumes where it had got
    to. Joined recordings fail the second test, or the third if they happen to open alike.
    """
    ordinals = np.arange(len(packets))
    clock = np.where(np.isfinite(packets["dts"]), packets["dts"], packets["pts"])
    if not (np.diff(clock) <= 0).any():
        return ordinals
    identities = np.column_stack([packets[name] for name in ("pts", "size", "checksum")])
    order = np.lexsort(identities.T)
    is_new = np.append(True, (np.diff(identities[order], axis=0) != 0).any(axis=1))  # NaN is like nothing else
    firsts = np.empty_like(ordinals)
    firsts[order] = order[np.maximum.accumulate(np.where(is_new, ordinals, 0))]

    originals = ordinals.copy()
    for start, end in np.flatnonzero(np.diff(firsts != ordinals, prepend=False, append=False)).reshape(-1, 2):
        reached, resumes = clock[start - 1], clock[end] if end < len(clock) else np.inf
        if clock[start] <= reached <= resumes:
            originals[start:end] = firsts[start:end]
            if resumes == reached:  # the first try broke off inside this packet
                originals[start - 1] = end
    return originals
