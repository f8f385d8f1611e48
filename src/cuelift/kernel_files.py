"""Compiled kernels on disk, in a form that survives a power cut and can be shared by unlike computers.

Numba keeps an index of numbered files. Two processes that add to it at once can take the same number, and one is then
given the other's code, which may be for another processor or other argument types. Here each entry is one file that is
named after its key, appears whole, and carries a checksum. Whatever is wrong with a file makes it a miss.
"""

import hashlib
import pickle
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.serialize import dumps

_COMPILER = (numba.__version__, llvmlite.__version__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelFiles:
    """One kernel's entries. It stands in for Numba's IndexDataCacheFile, whose keys hold the types and the CPU."""

    def __init__(self, folder: Path, stem: str, source_stamp: object) -> None:
        self._folder, self._stem, self._source_stamp = folder, stem, source_stamp

    def load(self, key: object) -> Any:
        try:
            content = self._file(key).read_bytes()
        except OSError:
            return None
        checksum, entry = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(entry).digest():
            return None
        stored_key, source_stamp, code = pickle.loads(entry)
        return code if (stored_key, source_stamp) == (key, self._source_stamp) else None

    def save(self, key: object, code: object) -> None:
        entry = dumps((key, self._source_stamp, code))
        partial = self._named(uuid.uuid4())
        try:
            partial.write_bytes(hashlib.sha256(entry).digest() + entry)
            partial.replace(self._file(key))
        finally:
            with suppress(OSError):
                partial.unlink()

    def flush(self) -> None:
        for file in self._folder.glob(f"{self._stem}.*.nbc"):
            file.unlink(missing_ok=True)

    def _file(self, key: object) -> Path:
        return self._named((key, _COMPILER))

    def _named(self, identity: object) -> Path:
        return self._folder / f"{self._stem}.{hashlib.sha256(repr(identity).encode()).hexdigest()[:16]}.nbc"
