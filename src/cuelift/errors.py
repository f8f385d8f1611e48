"""The error that every room raises for a file that cannot be used."""

import os


class InputError(ValueError):
    """A file that the user gave cannot be used. The message is one line: the file, then the cause."""

    def __init__(self, source: str | os.PathLike[str], cause: str) -> None:
        self.source = os.fspath(source)
        self.cause = cause
        super().__init__(self.source, cause)

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}"
