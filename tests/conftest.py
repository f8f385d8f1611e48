import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def footage():
    """The folder of real labelled footage, which is not part of the project."""
    folder = Path(os.environ.get("CUELIFT_FOOTAGE", ""))
    if not (folder / "labels.json").is_file():
        pytest.skip("real footage is not here: set CUELIFT_FOOTAGE to its folder")
    return folder
