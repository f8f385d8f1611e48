"""A version for every commit, such as 0.1.20261224164319+g1a2b3c4, with no need of tags.

The third number is the commit's time in UTC, put forward where needed to be later than its parents'. That is Git's
"corrected commit date" (gitformat-commit-graph), and it rises even through a rebase or a wrong clock. A count of
commits would be wrong in a shallow clone and unknown in an archive.

This is a dynamic-metadata provider for scikit-build-core. It lives here so that every sdist has it.
"""

import hashlib
import re
import subprocess
from datetime import datetime, timezone
from email.parser import HeaderParser
from pathlib import Path

CSRC = Path(__file__).resolve().parents[1]
ROOT = CSRC.parent
_ARCHIVED_COMMIT = "$Format:%ct %H$"  # `git archive` fills this in, as .gitattributes asks
_HASH_DIGITS = 7
_SOURCE_SUFFIXES = (".py", ".pyx", ".pxi", ".cpp", ".hpp")


def dynamic_metadata(settings: object, project: object) -> dict[str, str]:
    return {"version": version(Path.cwd())}


def version(project_folder: Path) -> str:
    if (sdist_metadata := project_folder / "PKG-INFO").is_file():
        return str(HeaderParser().parsestr(sdist_metadata.read_text("utf-8"))["Version"])
    return f"{_series()}.{_from_history() or _from_archive() or _from_sources()}"


def _series() -> str:
    """The major and minor numbers, which the C++ library shares."""
    (series,) = re.findall(r"^project\(\w+ VERSION (\d+\.\d+)", (CSRC / "CMakeLists.txt").read_text("utf-8"), re.M)
    return str(series)


def _git(*arguments: str) -> str:
    # Naming the repository keeps Git from using one that merely encloses this folder.
    command = ["git", "--no-optional-locks", "--git-dir=.git", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout.decode(errors="replace")


def _from_history() -> str | None:
    try:
        history = _git("rev-list", "--timestamp", "--parents", "--topo-order", "--reverse", "HEAD", "--")
        is_modified = bool(_git("status", "--porcelain", "--untracked-files=no"))
    except (OSError, subprocess.CalledProcessError):
        return None
    corrected_s: dict[str, int] = {}
    for time_s, commit, *parents in map(str.split, history.splitlines()):
        corrected_s[commit] = max([int(time_s), *(corrected_s[parent] + 1 for parent in parents)])
    return _of_commit(corrected_s[commit], commit) + ".modified" * is_modified


def _from_archive() -> str | None:
    time_s, commit = _ARCHIVED_COMMIT.split()
    return _of_commit(int(time_s), commit) if time_s.isdigit() else None


def _of_commit(time_s: int, commit: str) -> str:
    return f"{datetime.fromtimestamp(time_s, timezone.utc):%Y%m%d%H%M%S}+g{commit[:_HASH_DIGITS]}"


def _from_sources() -> str:
    """A copy with no history cannot be put in order, but it can be told from others."""
    files = sorted(file for folder in (CSRC, ROOT / "src" / "cuelift") for file in folder.rglob("*"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files if file.suffix in _SOURCE_SUFFIXES))
    return f"0+copy{digest.hexdigest()[:_HASH_DIGITS]}"
