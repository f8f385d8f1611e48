"""Seeded damage to every kind of file that we parse: the result is sound, or the refusal is an InputError."""

import os

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from cuelift import InputError, Prototypes
from cuelift.evaluation.marks import read_marks
from cuelift.identity.prototypes import BUILT_IN
from cuelift.video.headers import Role, layer_reader, role_reader
from cuelift.video.reader import Video, probe
from cuelift.video.stills import read_still
from support.cards import card, cards
from support.recode import Form, join, packed, rewrite, write

ROUNDS = int(os.environ.get("CUELIFT_FUZZ_ROUNDS", "1"))  # more for a longer search
SIZE = (64, 36)
FORMS = {
    "h264.mp4": Form(size=SIZE, muxer={"movflags": "faststart"}),
    "h264.ts": Form(size=SIZE),
    "h264.avi": Form(size=SIZE, options={"x264-params": "open-gop=1"}),
    "h264.flv": Form(size=SIZE),
    "bare.h264": Form(size=SIZE),
    "mpeg2.mpg": Form(codec="mpeg2video", size=SIZE),
    "packed.avi": Form(codec="mpeg4", size=SIZE),
    "vp8.webm": Form(codec="libvpx", size=SIZE),
    "hlg.mkv": Form(pixels="yuv420p10le", size=SIZE, options={"x264-params": "transfer=arib-std-b67"}),
}
BYTES = [b"\0" * 4, b"\xff" * 4, b"\x7f\xff\xff\xff", b"\x80\0\0\0", b"\0\0\1", b"\0\0\1\xb6", b"\1"]
WORDS = [
    *(b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff\xfe", b"\xe9", b"[", b"{}", b"null", b"true", b"NaN", b"-", b"."),
    *(b"e999", b"9" * 400, b"9" * 5000, b"a" * 5000, b"/", b"../", b"\\ud800", "\u0663\u00b2".encode()),
]


def mutants(data, tokens, count):
    for seed in range(count * ROUNDS):
        rng, mutant = np.random.default_rng(seed), bytearray(data)
        for _ in range(rng.integers(1, 5)):
            at = int(len(mutant) * rng.random() ** rng.choice([1, 3]))  # headers get more than their share
            token, length = tokens[rng.integers(len(tokens))], int(len(data) ** rng.random())
            replaced, replacement = [
                (1, rng.bytes(1)),
                (len(token), token),
                (0, token),
                (length, rng.bytes(length)),
                (length, b""),
                (0, mutant[max(0, at - length) : at]),
            ][rng.choice(6, p=[0.3, 0.3, 0.1, 0.1, 0.1, 0.1])]
            mutant[at : at + replaced] = replacement
        yield seed, bytes(mutant)


def survives(path, read, tokens, count):
    """Whether the mutants had different fates; if not, they would all be stopping at the first check."""
    fates = set()
    for seed, mutant in mutants(path.read_bytes(), tokens, count):
        path.write_bytes(mutant)
        try:
            result = read(path)
            fates.add(result if isinstance(result, int) else "read")
        except InputError as error:
            assert (error.source, "\n" in error.cause) == (str(path), False), seed
            fates.add(error.cause)
        except Exception as error:
            error.add_note(f"with seed {seed}")
            raise
    return len(fates) > 1


def read_video(path):
    """The number of frames that were decoded. Streams are made to be read through damage, and are seldom refused."""
    index = probe(path)
    times_s = np.concatenate([group.times_s for group in index.groups])
    assert len(times_s) == index.frames
    assert (np.diff([-1e-9, *times_s, index.duration_s]) > 0).all()
    with Video(path) as video:
        video.key_frame(index.groups[-1])
        numbers = [frame.index for frame in video.frames(index.groups)]
    assert (np.diff([-1, *numbers, index.frames]) > 0).all()
    assert len(numbers) == index.frames or index.warnings or video.lost
    return len(numbers)


@pytest.mark.parametrize("name", FORMS)
def test_videos(name, tmp_path):
    path = write(tmp_path / f"source-{name}", cards(30), FORMS[name])
    if name == "packed.avi":
        path = rewrite(path, tmp_path / name, packed)
    if name == "h264.ts":
        path = join(tmp_path / name, [path, path])
    assert survives(path, read_video, BYTES, 15)


@pytest.mark.parametrize("codec", ["h264", "hevc", "mpeg4", "vp8", "vp9"])
@pytest.mark.parametrize("header", [b"", b"\1" * 23, b"\1" + b"\xff" * 22])
def test_the_headers_of_packets(codec, header):
    role_of = role_reader(codec, header)
    whole = b"\0\0\0\2\x09\x10\0\0\0\1\x41\0\0\1\xb6\x51\0\0\1\x41\x9e"
    packets = [memoryview(data[: 1 + seed % 24]) for seed, data in mutants(whole, BYTES, 100) if data]
    assert Role.IN_TURN in set(map(role_of, packets)) <= set(Role)
    assert 0 in set(map(layer_reader(codec, header), packets)) <= set(range(7))


@pytest.mark.parametrize("suffix", ["png", "jpg", "webp", "tiff", "avif", "heic"])
def test_stills(suffix, tmp_path):
    image = Image.fromarray(card(1)).resize(SIZE)
    if suffix == "heic":
        image = pillow_heif.from_pillow(image)
    image.save(tmp_path / f"still.{suffix}")
    assert survives(tmp_path / f"still.{suffix}", read_still, BYTES, 60)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_marks(encoding, tmp_path):
    text = 'source,frame,x,y,venue\né.mp4,12,"1,024.5",300.25,York\nb.jpg,,5,6,York\né.mp4,13,7,8,\n'
    (tmp_path / "marks.csv").write_text(text, encoding)
    assert survives(tmp_path / "marks.csv", read_marks, WORDS, 150)


def test_prototypes(tmp_path):
    BUILT_IN.save(tmp_path / "colours.json")
    assert survives(tmp_path / "colours.json", Prototypes.load, WORDS, 400)


@pytest.mark.parametrize("value", ["9" * 400, "1e999", "NaN", "-1", "null", "{}", "[1]"], ids=lambda value: value[:5])
def test_a_prototype_that_is_no_level_is_named(value, tmp_path):
    BUILT_IN.save(path := tmp_path / "colours.json")
    path.write_text(path.read_text().replace("155.0", value, 1))
    with pytest.raises(InputError, match="the interior of white must be three numbers"):
        Prototypes.load(path)
