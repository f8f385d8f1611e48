"""The command where only the solver was installed."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(("missing", "arguments"), [("click", ["--help"]), ("PIL", ["identify", __file__])])
def test_a_missing_dependency_gets_one_line(missing, arguments):
    script = f"import sys; sys.modules[{missing!r}] = None; from cuelift.cli.launch import main; main()"
    result = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=False)
    (line,) = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    assert line.startswith(f"error: the cuelift command needs the module {missing},")
