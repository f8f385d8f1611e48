"""HDR and wide-gamut pictures come out in the colours that they were made from, by the standards' own formulae."""

import av
import numpy as np
import pillow_heif
import pytest
from PIL import Image, PngImagePlugin

from cuelift.video.colour import Coding
from cuelift.video.index import probe
from cuelift.video.stills import read_still
from support.cards import cards
from support.reading import read_all
from support.recode import Form, write

PQ, HLG, SDR = 16, 18, 14
# Cloth, red, pink, blue, yellow, the black, grey and white.
RGB = np.array(
    [(50, 140, 40), (190, 45, 45), (230, 120, 130), (45, 80, 170), (235, 205, 50), (16,) * 3, (128,) * 3, (255,) * 3]
)
TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])  # BT.2087
LUMA = np.array([0.2627, 0.678, 0.0593])
SIDE = 16


def signals(transfer, exposure=1):
    light = exposure * (RGB / 255) ** 2.4 @ TO_BT2020.T
    if transfer == PQ:
        power = (light * 203 / 10_000) ** 0.1593017578125
        return ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375
    if transfer == HLG:
        scene = (light * 203 / 1000) ** (1 / 1.2)
        bright = 0.17883277 * np.log(np.maximum(12 * scene, 1) - 0.28466892) + 0.55991073
        return np.where(scene <= 1 / 12, np.sqrt(3 * scene), bright)
    return light ** (1 / 2.4)


def yuv(rgb):
    y = rgb @ LUMA
    return y, (rgb[:, 2] - y) / 1.8814, (rgb[:, 0] - y) / 1.4746


def constant_luminance():
    signal = RGB / 255
    light = np.where(signal < 0.081, signal / 4.5, ((signal + 0.099) / 1.099) ** (1 / 0.45)) @ TO_BT2020.T
    linear = np.array([light @ LUMA, light[:, 2], light[:, 0]])
    y, blue, red = np.where(linear < 0.018, 4.5 * linear, 1.099 * linear**0.45 - 0.099)
    return y, (blue - y) / np.where(blue <= y, 1.9404, 1.5816), (red - y) / np.where(red <= y, 1.7184, 0.9936)


def film(path, values, transfer, matrix=9, pixels="yuv420p10le", full_range=False):
    scale = 4 if "10" in pixels else 1
    frame = av.VideoFrame(SIDE * len(RGB), SIDE, pixels)
    ranges = [(0, 256 - 1 / scale), *[(128, 256 - 1 / scale)] * 2] if full_range else [(16, 219), *[(128, 224)] * 2]
    for plane, value, (zero, span) in zip(frame.planes, values, ranges, strict=True):
        samples = np.frombuffer(plane, np.uint16 if scale > 1 else np.uint8).reshape(plane.height, -1)
        samples[:, : plane.width] = np.round(scale * (zero + span * value)).repeat(plane.width // len(RGB))
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", 25, {"qp": "0"}, width=frame.width, height=SIDE, pix_fmt=pixels)
        for tagged in (stream.codec_context, frame):
            tagged.color_primaries, tagged.color_trc, tagged.colorspace = 9, transfer, matrix
            tagged.color_range = 1 + full_range
        container.mux(stream.encode(frame) + stream.encode())
    index, (only,) = read_all(path)
    assert index.warnings == ()
    return colours_in(only.picture.bgr())


def colours_in(bgr):
    return bgr[SIDE // 2, SIDE // 2 :: SIDE, ::-1].astype(int)


def test_reference_white_is_where_bt_2408_puts_it():
    assert Coding(9, HLG).light(np.array(0.75)) == pytest.approx(1, abs=0.01)
    assert Coding(9, PQ).light(np.array(0.58)) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("transfer", [PQ, HLG, SDR])
@pytest.mark.parametrize(
    ("pixels", "full_range", "levels"),
    [("yuv420p10le", False, 3), ("yuv422p10le", False, 3), ("yuv420p10le", True, 3), ("yuv420p", False, 12)],
)
def test_video(transfer, pixels, full_range, levels, tmp_path):
    shown = film(tmp_path / "clip.mp4", yuv(signals(transfer)), transfer, pixels=pixels, full_range=full_range)
    assert shown == pytest.approx(RGB, abs=levels)


def test_constant_luminance(tmp_path):
    assert film(tmp_path / "clip.mkv", constant_luminance(), SDR, matrix=10) == pytest.approx(RGB, abs=3)


@pytest.mark.parametrize("transfer", [PQ, HLG])
def test_what_is_brighter_than_white_keeps_its_hue(transfer, tmp_path):
    brighter = RGB * 3 ** (1 / 2.4)
    expected = brighter / np.maximum(brighter.max(axis=1, keepdims=True) / 255, 1)
    assert film(tmp_path / "clip.mov", yuv(signals(transfer, 3)), transfer) == pytest.approx(expected, abs=3)


def test_a_matrix_that_is_not_read_is_named(tmp_path):
    path = write(tmp_path / "clip.mp4", cards(2), Form(pixels="yuv420p10le", standard=14))
    assert len(read_all(path)[1]) == 2
    assert probe(path).warnings == ("the colours are coded as ICtCp, and will be misread",)


def save_png(image, path, transfer):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"cICP", bytes([9, transfer, 0, 1]))
    image.save(path, pnginfo=chunks)


def save_heic(image, path, transfer):
    tags = {"color_primaries": 9, "transfer_characteristics": transfer, "matrix_coefficients": 0, "full_range_flag": 1}
    pillow_heif.from_pillow(image).save(path, quality=-1, chroma=444, **tags)


def save_avif(image, path, transfer):
    image.save(path, quality=100, subsampling="4:4:4", speed=10)
    data = bytearray(path.read_bytes())
    at = data.index(b"colrnclx") + 8
    data[at : at + 4] = [0, 9, 0, transfer]
    path.write_bytes(data)


@pytest.mark.parametrize("transfer", [PQ, HLG])
@pytest.mark.parametrize(("suffix", "save"), [("png", save_png), ("heic", save_heic), ("avif", save_avif)])
def test_stills(suffix, save, transfer, tmp_path):
    row = np.round(255 * signals(transfer)).astype(np.uint8).repeat(SIDE, axis=0)
    save(Image.fromarray(np.tile(row, (SIDE, 1, 1))), tmp_path / f"photo.{suffix}", transfer)
    light = (colours_in(read_still(tmp_path / f"photo.{suffix}")) / 255) ** 2.4
    assert light == pytest.approx((RGB / 255) ** 2.4, rel=0.08, abs=0.02)  # two of PQ's steps in 8 bits
