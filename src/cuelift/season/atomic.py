"""Files that are whole or absent, whenever the process or the disk gives out."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def durable(file: Path) -> Iterator[BinaryIO]:
    """Write a file through to the disk, or leave none. An error names the file."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
    except BaseException as error:
        with suppress(OSError):
            file.unlink()
        if isinstance(error, OSError) and error.errno and not error.filename:
            raise OSError(error.errno, os.strerror(error.errno), str(file)) from None
        raise


@contextmanager
def replacing(file: Path) -> Iterator[BinaryIO]:
    """Write a file that takes the place of any older one only when it is whole. An error names that file."""
    draft = file.with_name(f".{file.name}.draft")
    try:
        with durable(draft) as stream:
            yield stream
    except OSError as error:
        if error.filename != str(draft):
            raise
        raise OSError(error.errno, error.strerror, str(file)) from None
    try:
        draft.replace(file)
    except OSError as error:
        raise OSError(error.errno, _why_not_replaced(file, error), str(file)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _why_not_replaced(file: Path, error: OSError) -> str:
    if file.is_dir():
        return "cannot be written: a folder has this name"
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return "cannot be replaced: it may be open in another program, such as Excel, or read-only"
    return f"cannot be written: {error.strerror or error}"
