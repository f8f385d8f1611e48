"""Still pictures, in the forms in which people save them."""

import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from cuelift.arrays import Pixels
from cuelift.errors import InputError
from cuelift.video.files import VIDEO_SUFFIXES, Source, first_bytes

MAX_PIXELS = 80_000_000  # above 8K video and 64-megapixel cameras

# Pillow knows more, but some of its readers start other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "BMP", "TIFF", "GIF", "PPM", "AVIF", "JPEG2000")
_GREY_SPREAD = 3  # levels between channels that coding noise leaves in a grey picture
_GREY_TEST_SIDE = 96  # samples along the shorter side: a table in the picture covers hundreds
_GREYSCALE = "the picture is greyscale, and the cloth and the balls are told apart by their colours"
_TOO_LARGE = f"the picture is larger than the limit of {MAX_PIXELS // 10**6} megapixels"


def read_still(path: Source) -> Pixels:
    """The picture as a viewer shows it: upright 8-bit BGR, with anything transparent on black."""
    first_bytes(path)
    Image.preinit()
    try:
        with warnings.catch_warnings(action="ignore"), _open(path) as image:
            if image.width * image.height > MAX_PIXELS:
                raise InputError(path, _TOO_LARGE)
            if Image.getmodebase(image.mode) == "L" and image.mode != "P":
                raise InputError(path, _GREYSCALE)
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
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        raise InputError(path, f"the image is damaged or cut short ({error})") from None
    if _is_greyscale(bgr):
        raise InputError(path, _GREYSCALE)
    return bgr


def _open(path: Source) -> Image.Image:
    try:
        return Image.open(Path(path), formats=_FORMATS[:2])
    except UnidentifiedImageError:  # only now pay for loading the other readers
        Image.init()
        return Image.open(Path(path), formats=[name for name in _FORMATS if name in Image.OPEN])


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
