import os
import shutil
from pathlib import Path

import pytest

import cuelift
from support.cards import cards
from support.commands import json_lines, run
from support.recode import write


@pytest.mark.slow
def test_it_runs_from_an_install_where_nothing_can_be_written(tmp_path):
    # Permissions would not stop root, so a file stands in the place of every folder that a cache could use.
    site = tmp_path / "site"
    package = shutil.copytree(
        Path(cuelift.__file__).parent, site / "cuelift", ignore=shutil.ignore_patterns("__pycache__")
    )
    for module in list(package.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    environment = {
        name: value for name, value in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    }
    video = write(tmp_path / "cards.mp4", cards(10))
    before = set(site.rglob("*"))

    done = run("analyse", video, "--json", cwd=site, env={**environment, "HOME": os.devnull})
    assert done.returncode == 0, done.stderr
    (line,) = json_lines(done.stdout)
    assert (line["frames"], line["shots"]) == (10, [])
    assert set(site.rglob("*")) == before
