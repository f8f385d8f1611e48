import os
import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    """Name one folder for the run's simulated clips, which xdist workers inherit."""
    if "CUELIFT_TEST_CLIPS" not in os.environ:
        folder = tempfile.TemporaryDirectory(prefix="cuelift-clips-")
        os.environ["CUELIFT_TEST_CLIPS"] = folder.name
        config.add_cleanup(folder.cleanup)


@pytest.fixture(scope="session")
def footage():
    """The folder of real labelled footage, which is not part of the project."""
    folder = Path(os.environ.get("CUELIFT_FOOTAGE", ""))
    if not (folder / "labels.json").is_file():
        pytest.skip("real footage is not here: set CUELIFT_FOOTAGE to its folder")
    return folder
