"""Upgrading with pip, over kernels that the older version compiled."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest

import cuelift
from cuelift.synthetic.stills import make_still

PACKAGE = Path(cuelift.__file__).parent
CONSTANTS = (
    "detection/surface.py"  # a kernel in another file inlines this constant, to measure each ball's surroundings
)
NOTHING_IS_CLOTH = "\nSURELY_NOT_CLOTH = 0\n"
COUNT_BALLS = """
import logging, numpy, cuelift
logging.basicConfig(level="INFO")
layout = cuelift.identify(numpy.load("picture.npy"), camera=numpy.load("camera.npy"))
print(sum(candidate.isolation_cost < 1 for candidate in layout.candidates))
"""


def wheel(folder, version, appended):
    path, info = folder / f"cuelift-{version}-py3-none-any.whl", f"cuelift-{version}.dist-info"
    with zipfile.ZipFile(path, "w") as archive:
        for file in PACKAGE.rglob("*"):
            if file.is_file() and "__pycache__" not in file.parts:
                name = file.relative_to(PACKAGE).as_posix()
                archive.writestr(f"cuelift/{name}", file.read_bytes() + appended.encode() * (name == CONSTANTS))
        archive.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: cuelift\nVersion: {version}\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        archive.writestr(f"{info}/RECORD", "")
    return path


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it lays out a POSIX virtual environment")
def test_an_upgrade_compiles_afresh_when_only_a_constant_has_changed(tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    (site,) = tmp_path.glob("env/lib/*/site-packages")
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
    (site / "dependencies.pth").write_text(sysconfig.get_path("platlib"))
    still = make_still(3, (960, 540))
    np.save(tmp_path / "picture.npy", still.bgr)
    np.save(tmp_path / "camera.npy", still.camera.matrix)

    def python(*arguments):
        command = [tmp_path / "env/bin/python", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)

    python("-m", "pip", "install", "--no-index", "--no-compile", wheel(tmp_path, "1", ""))
    first, second = python("-c", COUNT_BALLS), python("-c", COUNT_BALLS)
    assert int(first.stdout) == int(second.stdout) > 5
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)
    older = set(site.rglob("*.nbc"))
    assert older

    python("-m", "pip", "install", "--no-index", "--no-compile", wheel(tmp_path, "2", NOTHING_IS_CLOTH))
    assert all(file.exists() for file in older)
    assert int(python("-c", COUNT_BALLS).stdout) == 0
    assert not any(file.exists() for file in older)
