"""With labels: whether each method's cue ball is on the mark."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Flags, Pixels
from cuelift.baselines.classical_frames import measure_picture
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.errors import InputError
from cuelift.evaluation.marks import Mark, is_still
from cuelift.evaluation.stills import displayed_frames
from cuelift.evaluation.variations import ABLATIONS, THRESHOLDS, ablate, choose_cue_balls
from cuelift.game.colours import WHITE
from cuelift.identity.costs import Constants
from cuelift.pipeline.picture import find_scene
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Pair
from cuelift.video.index import probe
from cuelift.video.stills import read_still

ON_MARK_RADII = 1.25  # anywhere on the ball, and a little for the marker's own error


@dataclass(frozen=True)
class Answer:
    px: Pair
    right: bool


@dataclass(frozen=True, eq=False)
class Verdict:
    """What became of one mark. A refusal is None."""

    mark: Mark
    in_pool: bool
    ablations: Mapping[str, Answer | None]
    lowest_white_cost: float
    classical: Answer | None
    right_under: Flags  # each set of constants

    def answer(self, method: str, threshold: float) -> Answer | None:
        if method == "appearance":
            return self.ablations["inventory"] if self.lowest_white_cost <= threshold else None
        return self.classical if method == "classical" else self.ablations["nothing"]


def is_right(answer: Answer | None) -> bool:
    return answer is not None and answer.right


def choose_threshold(verdicts: Sequence[Verdict]) -> float:
    """The most lenient admission threshold that gives the most right answers less wrong ones."""

    def merit(threshold: float) -> tuple[int, float]:
        answers = [verdict.answer("appearance", threshold) for verdict in verdicts]
        return sum(1 if answer.right else -1 for answer in answers if answer), threshold

    return max(THRESHOLDS, key=merit)


def judge_source(marks: Sequence[Mark], constants: Sequence[Constants]) -> list[Verdict | InputError]:
    """The marks of one file. One that cannot be judged gives an error that names its row."""
    judged: dict[Mark, Verdict | InputError] = {}
    try:
        for mark, bgr in _pictures(marks):
            height, width = bgr.shape[:2]
            inside = mark.px[0] < width and mark.px[1] < height
            outside = f"({mark.px[0]:g}, {mark.px[1]:g}) is outside the picture of {width} x {height}"
            judged[mark] = judge(mark, bgr, constants) if inside else _failure(mark, outside)
    except InputError as error:
        return [_failure(marks[0], error.cause)]
    return [judged.get(mark) or _failure(mark, f"frame {mark.frame} is past the end, or damaged") for mark in marks]


def _failure(mark: Mark, cause: str) -> InputError:
    return InputError(mark.source, f"row {mark.row} of the marks: {cause}")


def _pictures(marks: Sequence[Mark]) -> Iterator[tuple[Mark, Pixels]]:
    path = marks[0].path
    if is_still(path):
        yield marks[0], read_still(path)
        return
    index, by_frame = probe(path), {mark.frame: mark for mark in marks}
    for frame, bgr in displayed_frames(path, by_frame, index):
        yield by_frame[frame], bgr


def judge(mark: Mark, bgr: Pixels, constants: Sequence[Constants]) -> Verdict:
    settings = Settings()
    scene, classical = find_scene(bgr, settings), measure_picture(bgr, settings.game)
    theirs = None if classical.camera is None else Camera(classical.camera, settings.game.table)
    camera = scene.camera if scene else theirs
    reach_px = ON_MARK_RADII * float(camera.radius_px(camera.ball_mm(mark.px))) if camera else 0.0

    def answer(px: Pair) -> Answer:
        return Answer(px, math.dist(px, mark.px) <= reach_px)

    by_threshold = answer(classical.cue_ball.px) if classical.cue_ball else None
    if scene is None or not len(scene.candidates):
        return Verdict(
            mark, False, dict.fromkeys(ABLATIONS), math.inf, by_threshold, np.zeros(len(constants), np.bool_)
        )
    answers = [answer((x, y)) for x, y in scene.candidates[:, : col.RADIUS].tolist()]
    on_mark, features = np.array([*(it.right for it in answers), False]), scene.palette.features(scene.candidates)
    whites = {name: np.flatnonzero(slots == WHITE).tolist() for name, slots in ablate(scene).items()}
    return Verdict(
        mark,
        in_pool=bool(on_mark.any()),
        ablations={name: answers[white[0]] if white else None for name, white in whites.items()},
        lowest_white_cost=float(features.costs(Constants())[:, WHITE].min()),
        classical=by_threshold,
        right_under=on_mark[choose_cue_balls(features, constants, settings.game.inventory)],  # -1 is a refusal
    )
