"""Videos whose every frame shows its number, with a beep in the sound at a known time."""

from fractions import Fraction

import av
import numpy as np

from support.cards import SIZE, cards, number_on

FPS = 25
BEEP_S = 2.0
_RATE_HZ = 48_000
# By each file's name: its picture's codec, its sound's, and the time on its own clock at which it starts.
FORMS = {
    "plain.mp4": ("libx264", "aac", 0),
    "late.mp4": ("libx264", "aac", 7),
    "film.mkv": ("libx264", "libopus", 0),
    "broadcast.ts": ("mpeg2video", "mp2", 500),
    "old.avi": ("mpeg4", "pcm_s16le", 0),
}


def write_numbered(path, frames=150, first=0):
    codec, sound_codec, start_s = FORMS.get(path.name, FORMS["plain.mp4"])
    times_s = np.arange(frames * _RATE_HZ // FPS) / _RATE_HZ
    wave = (0.5 * np.sin(2000 * np.pi * times_s) * (times_s >= BEEP_S) * (times_s < BEEP_S + 0.2)).astype(np.float32)
    with av.open(str(path), "w") as container:
        picture = container.add_stream(codec, rate=FPS, options={"g": "12", "bf": "2", "qmax": "12"})
        picture.codec_context.width, picture.codec_context.height = SIZE
        picture.codec_context.pix_fmt = "yuv420p"
        sound = container.add_stream(sound_codec, rate=_RATE_HZ)
        for number, (bgr, piece) in enumerate(zip(cards(frames, first), np.split(wave, frames), strict=True)):
            frame = av.VideoFrame.from_ndarray(bgr, format="bgr24")
            frame.pts, frame.time_base = start_s * FPS + number, Fraction(1, FPS)
            samples = av.AudioFrame.from_ndarray(np.stack([piece, piece]), "fltp", "stereo")
            samples.sample_rate, samples.time_base = _RATE_HZ, Fraction(1, _RATE_HZ)
            samples.pts = start_s * _RATE_HZ + number * len(piece)
            container.mux([*picture.encode(frame), *sound.encode(samples)])
        container.mux([*picture.encode(), *sound.encode()])
    return path


def pictures_of(path):
    with av.open(str(path)) as container:
        return [frame.to_ndarray(format="bgr24") for frame in container.decode(video=0)]


def numbers_in(path):
    return [*map(number_on, pictures_of(path))]


def beeps_s(path):
    with av.open(str(path)) as container:
        frames = list(container.decode(audio=0))
    loud = np.flatnonzero(np.abs(np.concatenate([frame.to_ndarray()[0] for frame in frames])) > 0.2)
    return (frames[0].time + loud[np.diff(loud, prepend=-_RATE_HZ) > _RATE_HZ / 10] / _RATE_HZ).tolist()
