"""Files that are whole or absent, whenever the process or the disk gives out."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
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
        if file.is_file():
            file.unlink()
        if isinstance(error, OSError) and error.errno and not error.filename:
            raise OSError(error.errno, os.strerror(error.errno), str(file)) from None
        raise


@contextmanager
def replacing(file: Path) -> Iterator[BinaryIO]:
    """Write a file that takes the place of any older one only when it is whole."""
    draft = file.with_name(f".{file.name}.draft")
    with durable(draft) as stream:
        yield stream
    draft.replace(file)
