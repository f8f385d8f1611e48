"""Simulated pictures of tables, things to do to them, and how far a camera is from the truth."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from cuelift.calibration.calibrate import Survey
from cuelift.calibration.camera import Camera
from cuelift.calibration.cushions import rim_corners_mm
from cuelift.calibration.following.outline import Outline
from cuelift.detection.sizes import find_spheres
from cuelift.game.snooker import SNOOKER
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import close_up, make_venue, portrait
from cuelift.video.picture import Picture

PLACES_MM = np.array([(x, y) for x in (-780, 0, 780) for y in (-1650, -800, 0, 800, 1650)])


def register(bgr):
    return Survey(bgr, SNOOKER.table, find_spheres).whole


@cache
def table(seed=0, rig="main", from_baulk=False, size=(1280, 720)):
    still = make_still(seed, size, make_venue(seed, rig, from_baulk))
    still.bgr.flags.writeable = False
    return still.bgr, still.camera


@cache
def other_camera(kind):
    lens = {"close-up": close_up(300 - 900j), "portrait": portrait(1300 + 500j)}[kind]
    return make_still(0, venue=replace(make_venue(0), lens=lens)).bgr


def outline_of(bgr):
    found = register(bgr)
    return Outline(found.camera, found.evidence, Picture.from_bgr(bgr))


def errors_mm(found, true):
    return np.linalg.norm(found.ball_mm(true.ball_px(PLACES_MM)) - PLACES_MM, axis=1)


def outline_px(camera, beyond_noses_mm=60):
    return camera.project(np.column_stack([rim_corners_mm(camera.table, beyond_noses_mm), np.full(4, 40)]))


def warped(bgr, camera, affine, size=None):
    """The picture and its camera after a 2 x 3 transform."""
    affine = np.array(affine, float)
    moved = cv2.warpAffine(bgr, affine, size or bgr.shape[1::-1], borderValue=0)
    return moved, Camera.of(np.vstack([affine, [0, 0, 1]]) @ camera.matrix, camera.table)


def with_bar(bgr, camera, beyond_nose_mm, width_share, colour=(210, 210, 210)):
    """A score bar whose top edge lies on the near cushion, or on the bed if `beyond_nose_mm` is negative."""
    x_px = outline_px(camera)[:, 0]
    half_px = np.ptp(x_px) * width_share / 2
    top = int(outline_px(camera, beyond_nose_mm)[:, 1].max())
    barred = bgr.copy()
    barred[top : top + 55, int(x_px.mean() - half_px) : int(x_px.mean() + half_px)] = colour
    return barred


def with_body(bgr, camera, start_mm, end_mm, thickness_px=90):
    start, end = camera.ball_px([start_mm, end_mm]).astype(int).tolist()
    return cv2.line(bgr.copy(), start, end, (30, 28, 28), thickness_px)


def lit(bgr, gains):
    return cv2.transform(bgr, np.diag(gains))


def coded(bgr, quality):
    return cv2.imdecode(cv2.imencode(".jpg", bgr, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], cv2.IMREAD_COLOR)
