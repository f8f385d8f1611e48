"""Splices the labelled clips into the two reels that docs/speed.md times.

python benchmarks/reels.py FOOTAGE FOLDER [--height 1080]
"""

import argparse
import json
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import av
from av.video.frame import VideoFrame

FPS = 30
AS_UPLOADED = {"preset": "veryfast", "crf": "23", "g": str(5 * FPS)}
SHOTS_A_MATCH_SHOT = 3  # the match keeps every third clip, which makes it about as long as the highlights


def frames_of(path: Path) -> Iterator[VideoFrame]:
    with av.open(str(path)) as clip:
        yield from clip.decode(video=0)


def pause(footage: Path, clips: list[dict]) -> list[VideoFrame]:
    """The first close-ups of the one uncut broadcast: forward, backward and forward again."""
    uncut = next(clip for clip in clips if "uncut" in clip["file"])
    (_, left), (returned, _), *_ = uncut["main_camera"]
    away = [frame for number, frame in enumerate(frames_of(footage / uncut["file"])) if left < number < returned]
    return [*away, *reversed(away), *away]


def splice(path: Path, frames: Iterable[VideoFrame], height: int) -> None:
    with av.open(str(path), "w") as reel:
        stream = reel.add_stream("libx264", rate=FPS, options=AS_UPLOADED, width=height * 16 // 9, height=height)
        for frame in frames:
            planes = frame.reformat(stream.codec_context.width, height, "yuv420p").to_ndarray()
            reel.mux(stream.encode(VideoFrame.from_ndarray(planes, format="yuv420p")))  # without its old time or type
        reel.mux(stream.encode())
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("footage", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--height", type=int, default=720)
    parser.add_argument("--only", choices=("highlights", "match"))
    args = parser.parse_args()
    clips = json.loads((args.footage / "labels.json").read_text())["clips"]
    shots = [args.footage / clip["file"] for clip in clips if "cue" in clip]
    args.folder.mkdir(parents=True, exist_ok=True)
    reels = {"highlights": (shots, []), "match": (shots[::SHOTS_A_MATCH_SHOT], pause(args.footage, clips))}
    for name, (parts, between) in reels.items():
        if args.only in (None, name):
            frames = chain.from_iterable(chain(frames_of(part), between) for part in parts)
            splice(args.folder / f"{name}.mp4", frames, args.height)


if __name__ == "__main__":
    main()
