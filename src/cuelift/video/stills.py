"""Still pictures, in the forms in which people save them."""

import re
import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from cuelift.arrays import Pixels
from cuelift.errors import InputError
from cuelift.video.colour import Coding, make_ordinary
from cuelift.video.files import VIDEO_SUFFIXES, Source, first_bytes
from cuelift.video.heif import is_heif, open_heif

MAX_PIXELS = 80_000_000  # above 8K video and 64-megapixel cameras

# Pillow knows more, but some of its readers start other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "BMP", "TIFF", "GIF", "PPM", "AVIF", "JPEG2000")
# Where a file gives the codes of its primaries and its transfer curve. Pillow does not pass these on.
_CODES_IN_HEADER = {"PNG": rb"\0\0\0\x04cICP(.)(.)", "AVIF": rb"colrnclx\0(.)\0(.)"}
_CODES_IN_PROFILE = rb"cicp\0\0\0\0(.)(.)"
_HEADER_BYTES = 65_536
_GREY_SPREAD = 3  # levels between channels that coding noise leaves in a grey picture
_GREY_TEST_SIDE = 96  # samples along the shorter side: a table in the picture covers hundreds
_GREYSCALE = "the picture is greyscale, and the cloth and the balls are told apart by their colours"
_TOO_LARGE = f"the picture is larger than the limit of {MAX_PIXELS // 10**6} megapixels"


def read_still(path: Source) -> Pixels:
    """The picture as a viewer shows it: upright 8-bit BGR in ordinary colours, with anything transparent on black."""
    start = first_bytes(path)
    Image.preinit()
    try:
        with warnings.catch_warnings(action="ignore"), _open(path, start) as image:
            if image.width * image.height > MAX_PIXELS:
                raise InputError(path, _TOO_LARGE)
            if Image.getmodebase(image.mode) == "L" and image.mode != "P":
                raise InputError(path, _GREYSCALE)
            coding = _coding(path, image)
            ImageOps.exif_transpose(image, in_place=True)
            flat = _opaque(image)
            bgr = np.frombuffer(bytearray(flat.tobytes("raw", "BGR")), np.uint8).reshape(flat.height, flat.width, 3)
    except InputError:
        raise
    except UnidentifiedImageError:
        is_video = Path(path).suffix.lower() in VIDEO_SUFFIXES
        cause = "is a video, not an image; use `analyse`" if is_video else "not an image in a known format"
        raise InputError(path, cause) from None
    except Image.DecompressionBombError:
        raise InputError(path, _TOO_LARGE) from None
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError) as error:
        raise InputError(path, f"the image is damaged or cut short ({' '.join(str(error).split())})") from None
    if coding and coding.is_hdr:
        make_ordinary(bgr, coding)
    if _is_greyscale(bgr):
        raise InputError(path, _GREYSCALE)
    return bgr


def _open(path: Source, start: bytes) -> Image.Image:
    if is_heif(start):
        return open_heif(path, MAX_PIXELS)
    try:
        return Image.open(Path(path), formats=_FORMATS[:2])
    except UnidentifiedImageError:  # only now pay for loading the other readers
        Image.init()
        return Image.open(Path(path), formats=[name for name in _FORMATS if name in Image.OPEN])


def _coding(path: Source, image: Image.Image) -> Coding | None:
    if tags := image.info.get("nclx_profile"):
        return Coding(tags["color_primaries"], tags["transfer_characteristics"])
    codes = re.search(_CODES_IN_PROFILE, image.info.get("icc_profile") or b"", re.DOTALL)
    if not codes and image.format in _CODES_IN_HEADER:
        with Path(path).open("rb") as file:
            header = re.split(b"IDAT|mdat", file.read(_HEADER_BYTES), maxsplit=1)[0]
        # The main picture's tags come first; later ones describe a gain map, which is not applied.
        codes = re.search(_CODES_IN_HEADER[image.format], header, re.DOTALL)
    return Coding(ord(codes[1]), ord(codes[2])) if codes else None


def _opaque(image: Image.Image) -> Image.Image:
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA"))
    return image if image.mode == "RGB" else image.convert("RGB")


def _is_greyscale(bgr: Pixels) -> bool:
    """Whether a picture saved in colour has detail but no colour. A blank picture is merely one without a table."""
    step = max(1, min(bgr.shape[:2]) // _GREY_TEST_SIDE)
    blue, green, red = np.moveaxis(bgr[::step, ::step].astype(np.int16), 2, 0)
    spread = max(np.abs(blue - green).max(), np.abs(red - green).max())
    return bool(spread <= _GREY_SPREAD < np.ptp(green))
