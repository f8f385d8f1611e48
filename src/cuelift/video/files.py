"""What counts as an input file, and the limits on its size."""

import os
import re
import stat
from pathlib import Path

from cuelift.errors import InputError

Source = str | os.PathLike[str]

VIDEO_SUFFIXES = frozenset(
    {".3gp", ".asf", ".avi", ".divx", ".dv", ".f4v", ".flv", ".m2t", ".m2ts", ".m2v", ".m4v", ".mkv", ".mov", ".mp4"}
    | {".mpeg", ".mpg", ".mts", ".mxf", ".ogv", ".ts", ".vob", ".webm", ".wmv", ".wtv", ".y4m"}
)
STILL_SUFFIXES = frozenset(
    {".avif", ".bmp", ".gif", ".heic", ".heif", ".hif", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}
)

_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)


def first_bytes(source: Source) -> bytes:
    """The start of a local, regular, readable file that is not empty. Anything else is an InputError."""
    path = Path(source)
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
            raise InputError(source, "is a folder, not a file" if stat.S_ISDIR(mode) else "is not a regular file")
        with path.open("rb") as file:
            start = file.read(512)
    except InputError:
        raise
    except FileNotFoundError:
        is_url = _URL.match(os.fspath(source))
        raise InputError(source, "is a URL; only local files are read" if is_url else "no such file") from None
    except OSError as error:
        raise InputError(source, f"cannot be read: {error.strerror}") from None
    except ValueError:  # a NUL, or a character that no file name here can hold
        raise InputError(source, "no such file") from None
    if not start:
        raise InputError(source, "the file is empty")
    return start


def check_target(target: Source, source: Source) -> None:
    """Refuse, before any work is done, an output that has no folder or that would overwrite its input."""
    first_bytes(source)
    path = Path(target)
    if not path.parent.is_dir():
        raise InputError(target, "its folder does not exist")
    if path.exists() and path.samefile(source):
        raise InputError(target, "is the input itself; choose another name")
