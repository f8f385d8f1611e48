"""What tells this copy of the package from any other, since edited sources keep their version number."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_digest() -> str:
    files = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
