"""What users may rely on. A change that fails here breaks them, or adds something to support for ever."""

import ast
import dataclasses
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import cuelift

TERMS = "*, reject_cost, capacity=1, miss_cost=0.0, counts=None, threads=1"
CALLS = {
    "solve": f"cost, {TERMS}",
    "leave_one_out": f"cost, {TERMS}",
    "incremental_costs": f"cost, w, {TERMS}",
    "forcing_costs": f"cost, {TERMS}",
    "linear_sum_assignment": "cost_matrix=None, maximize=False, *, cost=None",
    "lapjv": "cost, extend_cost=False, cost_limit=inf, return_cost=True",
    "linear_assignment": "cost, thresh",
    "min_weight_full_bipartite_matching": "biadjacency, maximize=False",
    "match_boxes": "a, b, min_iou",
    "match_points": "a, b, max_distance",
    "link": "cost, edges, edge_cost, birth_cost=5.0, death_cost=5.0, max_tracks=None",
    "identify": "image, *, method='assignment', candidates=None, camera=None, prototypes=None, score_bar=False, "
    "table='12ft', ball=52.5",
    "analyse": "videos, *, output=None, workers=None, scheduler=None, method='assignment', every_frame=False, "
    "prototypes=None, progress=False, cameras='all', score_bar=True, table='12ft', ball=52.5, from_s=None, "
    "to_s=None, join=False, again=False, explain=False",
    "find_prototypes": "path, *, table='12ft', ball=52.5",
    "fit_shot": "tracks",
    "load": "folder",
}
# Attributes that an instance sets for itself are held by their own room's tests.
CLASSES = {
    "Analysis": "source frames duration_s size_px views shots warnings frames_of_play breaks score_changes "
    "score_explained trace table to_dict",
    "Ball": "colour mm px sd_mm to_dict",
    "Batch": "",
    "Break": "frame_of_play player first_shot last_shot points to_dict",
    "Candidate": "px mm radius_px colour nearest colour_cost spot_cost shape_cost isolation_cost incremental_cost "
    "to_dict",
    "Contact": "kind t colour target mm",
    "CueBall": "px mm margin sd_mm to_dict",
    "Event": "kind frame t colour target mm to_dict",
    "Foul": "kind points",
    "FrameOfPlay": "first_shot last_shot players points winner match_frame to_dict",
    "InputError": "",
    "Layout": "camera cue_ball balls candidates costs prototypes reason score_bar table to_dict",
    "Linking": "track total chosen without total_without",
    "Pot": "colour pocket",
    "Prototypes": "load save",
    "ScoreBar": "players points frames best_of at_table to_dict",
    "Shot": "start_frame end_frame start_s end_s seen at_rest before after tracks pots events first_hit cue_speed_mm_s "
    "cue_distance_mm frame_of_play break_index points_potted pots_known stroke player score_bar ball_on foul warnings "
    "confidence in_off to_dict",
    "ShotFit": "stroke events warnings",
    "ShotStream": "push close view",
    "Solution": "slot total candidate_price slot_price",
    "Store": "views shots pots balls points events cameras frames_of_play breaks attempts analysis analyses similar",
    "Stroke": "t speed_mm_s direction_deg top_spin side_spin sd rms_mm playback_rate to_dict",
    "StrokeSd": "t speed_mm_s direction_deg top_spin side_spin",
    "Track": "colour frame t px mm observed sd_mm to_dict",
    "View": "start_frame end_frame start_s end_s camera whole_table moving cameras camera_at to_dict",
}


def test_the_facade_has_these_names_and_no_others():
    assert sorted(cuelift.__all__) == sorted([*CALLS, *CLASSES])
    assert set(dir(cuelift)) == {*cuelift.__all__, "__version__"}
    with pytest.raises(AttributeError, match="register"):
        _ = cuelift.register


def test_type_checkers_see_the_names_that_python_does():
    tree = ast.parse(Path(cuelift.__file__).read_text("utf-8"))
    (for_checkers,) = (node for node in tree.body if isinstance(node, ast.If))
    homes = {alias.name: line.module for line in for_checkers.body for alias in line.names}
    assert homes == {name: getattr(cuelift, name).__module__ for name in cuelift.__all__}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_arguments(name):
    parameters = inspect.signature(getattr(cuelift, name)).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(bare) == f"({CALLS[name]})"


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_keeps_its_attributes(name):
    kind = getattr(cuelift, name)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    assert {it for it in (*fields, *vars(kind)) if not it.startswith("_")} == set(CLASSES[name].split())


def test_no_solver_call_loads_the_vision_side():
    script = """
import sys, cuelift
cost = [[1.0, 2.0], [4.0, 3.0]]
assert isinstance(cuelift.solve(cost, reject_cost=9), cuelift.Solution)
cuelift.leave_one_out(cost, reject_cost=9), cuelift.forcing_costs(cost, reject_cost=9)
cuelift.incremental_costs(cost, 0, reject_cost=9)
cuelift.linear_sum_assignment(cost), cuelift.lapjv(cost), cuelift.linear_assignment(cost, 9)
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "cuelift.assignment.slots" in loaded
    assert loaded & {"numba", "cv2", "av", "pyarrow", "scipy"} == set()
