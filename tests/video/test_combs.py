import cv2
import numpy as np

from cuelift.video.combs import decombed
from cuelift.video.picture import Picture


def ball_at(x):
    bgr = cv2.circle(np.full((360, 640, 3), (20, 130, 20), np.uint8), (x, 200), 6, (230, 240, 240), -1)
    return cv2.line(bgr, (0, 51), (639, 51), (255, 255, 255))


def test_a_combed_ball_is_where_the_top_field_has_it_and_still_detail_stays():
    woven = ball_at(300)
    woven[1::2] = ball_at(330)[1::2]
    luma = decombed(Picture.from_bgr(woven)).y
    assert np.nonzero(luma[100:] > 160)[1].mean() == 300
    assert (luma[51] == 255).all()


def test_a_progressive_picture_is_left_alone():
    picture = Picture.from_bgr(ball_at(300))
    assert decombed(picture) is picture
