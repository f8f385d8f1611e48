"""The one way in which Numba kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering sums lets loops vectorise; infinities and NaN keep their meaning.
_MATHS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}}
_OPTIONS = {**_MATHS, "nogil": True, "no_cfunc_wrapper": True}


class _LeanCache(FunctionCache):  # type: ignore[misc]
    """Numba's disk cache, without its import of the whole compiler and of SciPy's BLAS before the first load.

    That import is a quarter of the time to a first result. Machine code for numeric kernels needs only the runtime,
    and compiling imports the rest for itself.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except (AttributeError, TypeError, OSError):  # another Numba may be laid out differently
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the cache
            super().save_overload(sig, data)


def kernel(function: _Function) -> _Function:
    """Compile serially and without the GIL, cached on disk wherever a folder is writable."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Numba found no writable cache folder
        compiled._cache = _LeanCache(function)
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """A function that only kernels call. It may not allocate, and so is spared all reference counting."""
    return cast(_Function, numba.extending.register_jitable(_nrt=False, **_MATHS)(function))
