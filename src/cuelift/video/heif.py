"""HEIC photos, as iPhones save them."""

from pathlib import Path
from typing import Any

from PIL import Image

from cuelift.video.files import Source

_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")


def is_heif(start: bytes) -> bool:
    """AVIF is the same kind of file with another codec, and Pillow reads it."""
    brands = start[8 : int.from_bytes(start[:4])]
    return start[4:8] == b"ftyp" and brands[:4] in _BRANDS and b"avif" not in brands


def open_heif(path: Source, max_pixels: int) -> Image.Image:
    """The file's main picture, upright. Raises as Pillow's own readers do."""
    import pillow_heif  # only a HEIC file pays for loading it

    try:
        with Path(path).open("rb") as file:
            photos: Any = pillow_heif.open_heif(file)
            photo = photos[photos.primary_index]
            if photo.size[0] * photo.size[1] > max_pixels:
                raise Image.DecompressionBombError
            image: Image.Image = photo.to_pillow()
    except IndexError as error:
        raise ValueError(error) from None
    return image
