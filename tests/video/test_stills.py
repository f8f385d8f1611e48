import struct
import subprocess
import sys
import zlib

import cv2
import numpy as np
import pillow_heif
import pytest
from PIL import Image

from cuelift import InputError
from cuelift.video import stills
from cuelift.video.index import probe
from cuelift.video.picture import Picture
from cuelift.video.stills import read_still
from support.cards import card, colour_error, number_on
from support.recode import write

BGR = card(77)
RGB = Image.fromarray(BGR[..., ::-1])


def save_turned(path):
    exif = Image.Exif()
    exif[0x0112] = 6
    RGB.rotate(90, expand=True).save(path, exif=exif, quality=95)


def save_heic(path, image=RGB, orientation=1, **options):
    exif = Image.Exif()
    exif[0x0112] = orientation
    photo = pillow_heif.from_bytes(image.mode, image.size, image.tobytes())
    photo.save(path, quality=90, exif=exif.tobytes(), enc_params={"preset": "ultrafast"}, **options)


SAVERS = {
    "IMG_0001.HEIC": save_heic,
    "turned.heic": lambda path: save_heic(path, RGB.rotate(90, expand=True), orientation=6),
    "alpha.heic": lambda path: save_heic(path, RGB.convert("RGBA")),
    "heic-misnamed.jpg": save_heic,
    "plain.jpg": lambda path: RGB.save(path, quality=95),
    "决赛 frame.PNG": RGB.save,
    "alpha.png": RGB.convert("RGBA").save,
    "palette.png": RGB.quantize().save,
    "deep.png": lambda path: cv2.imwrite(str(path), BGR.astype(np.uint16) * 257),
    "deep-alpha.png": lambda path: cv2.imwrite(str(path), cv2.cvtColor(BGR, cv2.COLOR_BGR2BGRA) * np.uint16(257)),
    "deep.tiff": lambda path: cv2.imwrite(str(path), BGR.astype(np.uint16) * 257),
    "print.jpg": lambda path: RGB.convert("CMYK").save(path, quality=95),
    "turned.jpg": save_turned,
    "web.webp": lambda path: RGB.save(path, quality=95),
    "misnamed.jpg": lambda path: RGB.save(path, "WEBP", lossless=True),
}


@pytest.mark.parametrize("name", SAVERS)
def test_every_form_gives_the_same_picture(name, tmp_path):
    SAVERS[name](tmp_path / name)
    bgr = read_still(tmp_path / name)
    assert (bgr.shape, bgr.dtype, number_on(bgr)) == (BGR.shape, np.uint8, 77)
    assert colour_error(bgr) <= 4


def test_a_heic_photo_is_no_video_and_has_the_limit_of_other_stills(tmp_path, monkeypatch):
    save_heic(tmp_path / "photo.heic")
    with pytest.raises(InputError, match="use `identify`"):
        probe(tmp_path / "photo.heic")
    monkeypatch.setattr(stills, "MAX_PIXELS", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_still(tmp_path / "photo.heic")


def test_what_is_transparent_is_black(tmp_path):
    image = RGB.convert("RGBA")
    image.paste((255, 255, 255, 0), (0, 0, 20, 20))
    image.save(tmp_path / "window.png")
    assert not read_still(tmp_path / "window.png")[:20, :20].any()


def save_claiming(side):
    def save(path):
        RGB.save(path)
        data = path.read_bytes()
        header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
        path.write_bytes(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])

    return save


def save_half(path):
    (save_heic if path.suffix == ".heic" else RGB.save)(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


REFUSED = {
    "gone.png": (lambda path: None, "no such file"),
    "empty.png": (lambda path: path.touch(), "empty"),
    "text.png": (lambda path: path.write_text("not a picture"), "not an image"),
    "clip.mp4": (lambda path: write(path, [BGR]), "use `analyse`"),
    "half.jpg": (save_half, "cut short"),
    "half.heic": (save_half, "cut short"),
    "grey.heic": (lambda path: save_heic(path, RGB.convert("L")), "greyscale"),
    "grey.png": (RGB.convert("L").save, "greyscale"),
    "grey-alpha.png": (RGB.convert("LA").save, "greyscale"),
    "grey-deep.png": (lambda path: cv2.imwrite(str(path), BGR[..., 1] * np.uint16(257)), "greyscale"),
    "grey-as-colour.jpg": (RGB.convert("L").convert("RGB").save, "greyscale"),
    "large.png": (save_claiming(10_000), "limit of 80 megapixels"),
    "vast.png": (save_claiming(90_000), "limit of 80 megapixels"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(name, tmp_path):
    save, cause = REFUSED[name]
    save(tmp_path / name)
    with pytest.raises(InputError) as caught:
        read_still(tmp_path / name)
    assert caught.value.source == str(tmp_path / name)
    assert cause in caught.value.cause


@pytest.mark.parametrize(("height", "width"), [(180, 320), (179, 319)])
def test_planes_keep_the_colours_of_a_picture(height, width):
    picture = Picture.from_bgr(BGR[:height, :width])
    assert picture.bgr().shape == (height, width, 3)
    assert colour_error(picture.bgr()) <= 2
    yuv = [picture.y[90, 40], picture.u[45, 20], picture.v[45, 20], 1]
    assert picture.to_bgr @ yuv == pytest.approx(BGR[90, 40], abs=2)


def test_stills_need_no_video_library_and_load_no_heic_reader():
    code = "import sys, cuelift.video.stills; sys.exit(bool({'av', 'pillow_heif'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
