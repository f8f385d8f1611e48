import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_tracker_keeps_names_and_tracks_the_same_with_scipy(tmp_path, capsys):
    ours = runpy.run_path(EXAMPLES / "sort_tracker.py", run_name="__main__")["names"]
    assert sum(len(own) == 1 for own in ours) >= 0.9 * len(ours)
    assert "people kept one name" in capsys.readouterr().out
    source = (EXAMPLES / "sort_tracker.py").read_text()
    assert source.count("from cuelift import") == 1
    (tmp_path / "before.py").write_text(source.replace("from cuelift import", "from scipy.optimize import"))
    assert runpy.run_path(tmp_path / "before.py", run_name="__main__")["names"] == ours


def test_the_inventory_names_the_two_people_whom_appearance_gets_wrong(capsys):
    found = runpy.run_path(EXAMPLES / "two_teams.py", run_name="__main__")
    assert np.array_equal(found["roles"], found["true_roles"])
    assert np.count_nonzero(found["nearest_kits"] != found["true_roles"]) == 2
    assert "looks like referee, but is away" in capsys.readouterr().out


def test_linking_with_the_roster_switches_identities_less_than_frame_by_frame_matching():
    switches = runpy.run_path(EXAMPLES / "team_roster.py", run_name="__main__")["switches"]
    assert switches["all at once"] < switches["frame by frame"]


def test_the_optimum_is_always_found_beside_huge_costs():
    found = runpy.run_path(EXAMPLES / "huge_costs.py", run_name="__main__")
    assert {counts["CueLift"] for counts in found["results"].values()} == {found["TRIALS"]}


@pytest.mark.slow
def test_the_compiled_loop_keeps_points_on_their_tracks(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, EXAMPLES / "inside_numba.py"], env=environment, text=True)
    assert float(said.partition("%")[0]) > 95
