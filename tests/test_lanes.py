import numba
import numpy as np
import pytest

from cuelift.lanes import cast, doubled, greatest, least, load, most, store, total, unwoven, woven

BYTES = np.random.default_rng(0).integers(1, 256, (3, 48), np.uint8)


@numba.njit
def copy_run(source, target, column):
    store(target, 1, column, load(source, 1, column, 16))
    return total(cast(load(source, 1, column, 16), np.int32))


@pytest.mark.parametrize("column", [0, 32, 33, 47, 48, 60])
def test_nothing_beyond_a_row_is_read_or_written(column):
    target, expected = np.zeros_like(BYTES), np.zeros_like(BYTES)
    expected[1, column : column + 16] = BYTES[1, column : column + 16]
    assert copy_run(BYTES, target, column) == expected.sum()
    assert (target == expected).all()


@numba.njit
def reckon(source, target):
    one, other = load(source, 0, 0, 8), load(source, 1, 0, 8)
    results = one + other, 3 - one, one * other, least(one, other), most(one, 100), one > other
    for row in range(len(results)):
        store(target, row, 0, results[row])
    return greatest(one)


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.float32])
def test_arithmetic_is_numpys(dtype):
    source, target = BYTES.astype(dtype), np.zeros((6, 8), dtype)
    one, other = source[:2, :8]
    assert reckon(source, target) == one.max()
    assert (target == [one + other, 3 - one, one * other, np.minimum(one, other), one.clip(100), one > other]).all()


@numba.njit
def shift(source, target):
    store(target, 0, 0, load(source, 0, 0, 16) >> 2)


@numba.njit
def divide(source, target):
    store(target, 0, 0, load(source, 0, 0, 16) / 3)


@pytest.mark.parametrize(
    ("compiled", "dtype", "reference"),
    [
        (shift, np.uint8, lambda values: values >> 2),
        (shift, np.int8, lambda values: values >> 2),
        (divide, np.uint8, lambda values: values // 3),
        (divide, np.float32, lambda values: values / 3),
    ],
)
def test_shifts_and_quotients_are_numpys(compiled, dtype, reference):
    source, target = BYTES.astype(dtype), np.zeros((1, 16), dtype)
    compiled(source, target)
    assert (target == reference(source[0, :16])).all()


@pytest.mark.parametrize(("compiled", "dtype"), [(divide, np.int16), (shift, np.float32)])
def test_an_operation_without_numpys_meaning_is_refused(compiled, dtype):
    with pytest.raises(numba.TypingError, match="cast them first"):
        compiled(BYTES.astype(dtype), np.zeros((1, 16), dtype))


@numba.njit
def shuffle(source, target):
    runs = woven(load(source, 0, 0, 16), load(source, 1, 0, 16), load(source, 2, 0, 16))
    channels = unwoven(*runs)
    for k in range(3):
        store(target, 0, 16 * k, runs[k])
        store(target, 1, 16 * k, channels[k])
        store(target, 2, 16 * k, doubled(load(source, 0, 8 * k, 8)))


def test_channels_are_woven_parted_and_doubled():
    target = np.zeros_like(BYTES)
    shuffle(BYTES, target)
    assert (target == [BYTES[:, :16].T.ravel(), BYTES[:, :16].ravel(), BYTES[0, :24].repeat(2)]).all()
