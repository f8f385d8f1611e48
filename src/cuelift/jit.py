"""The one way in which Numba kernels are compiled."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.runtime import rtsys

from cuelift.kernel_files import KernelFiles
from cuelift.sources import source_digest

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering sums lets loops vectorise; infinities and NaN keep their meaning.
_MATHS = {"reassoc", "contract", "arcp", "nsz"}
# Nothing is called from C, and the wrapper for that takes time to compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": _MATHS, "no_cfunc_wrapper": True}
_reactions: list[Callable[[], None]] = []


def kernel(function: _Function) -> _Function:
    """Compile serially and without the GIL, cached on disk wherever a folder is writable."""
    # Numba notices changes to a kernel's own file alone, but ours inline helpers and constants from others. It names
    # its cache files after the function, so this keys them on every source.
    function.__qualname__ += f"_{source_digest()}"
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
        _patch_cache(compiled)
    except RuntimeError:  # Numba found no writable cache folder
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """A function that only kernels call. It may not allocate, and so is spared all reference counting."""
    return cast(_Function, numba.extending.register_jitable(_nrt=False, **_OPTIONS)(function))


@contextmanager
def when_compiling(reaction: Callable[[], None]) -> Iterator[None]:
    """Call `reaction` before each kernel that this process finds missing from the cache."""
    _reactions.append(reaction)
    try:
        yield
    finally:
        _reactions.remove(reaction)


def _patch_cache(compiled: Any) -> None:
    """Three patches to Numba's private cache API, which are skipped if that API has changed.

    Entries are kept in our own files. Loading is spared an import of the whole compiler, which is a quarter of the time
    to a first result, since numeric machine code needs only the runtime. And a full disk costs only the cache.
    """
    try:
        disk = compiled._cache
        load, load_alone, save = disk.load_overload, disk._load_overload, disk.save_overload
        files = KernelFiles(Path(disk.cache_path), disk._impl.filename_base, disk._cache_file._source_stamp)
    except AttributeError:
        return

    def load_quickly(signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return load_alone(signature, context)
        except (AttributeError, TypeError, OSError):
            return load(signature, context)

    def save_if_possible(signature: Any, code: Any) -> None:
        with suppress(OSError):
            save(signature, code)

    disk._cache_file, disk.load_overload, disk.save_overload = files, load_quickly, save_if_possible


class _OnCompiling(event.Listener):  # type: ignore[misc]
    def on_start(self, compiling: Any) -> None:
        compiled = compiling.data["dispatcher"]
        if compiled.py_func.__qualname__.endswith(source_digest()) and compiled.stats.cache_path:
            _announce()
            for reaction in list(_reactions):
                reaction()
            _remove_stale(Path(compiled.stats.cache_path))

    def on_end(self, compiling: Any) -> None:
        pass


@cache
def _announce() -> None:
    logging.getLogger("cuelift").info("Compiling for this computer. That is done once, when a part is first needed.")


@cache
def _remove_stale(folder: Path) -> None:
    with suppress(OSError):
        for file in folder.glob("*.nb[ic]"):
            if source_digest() not in file.name:
                file.unlink()


event.register("numba:compile", _OnCompiling())
