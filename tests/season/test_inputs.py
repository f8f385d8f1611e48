from cuelift import InputError
from cuelift.season.inputs import find_videos
from cuelift.season.progress import Progress, clock


def touch(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(name, "utf-8")


def test_a_folder_gives_its_videos_once_each_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    videos = ["season/FINAL 1.MP4", "season/day 2/final.mkv", "season/决赛.ts"]
    others = ["final.srt", "final.jpg", "final.mp4.part", "._final.mp4", ".trash/old.mp4", "results/overlay.mp4"]
    touch(tmp_path, *videos, *(f"season/{name}" for name in others))
    (tmp_path / "season/day 2/loop").symlink_to(tmp_path / "season")
    (tmp_path / "season/shortcut.mp4").symlink_to(tmp_path / videos[0])

    assert [video.source for video in find_videos(["season"], "season/results")] == videos
    named = find_videos([f"./{videos[1]}", "season", "season"], "season/results")
    assert [video.source for video in named] == [f"./{videos[1]}", videos[0], videos[2]]


def test_each_bad_name_is_its_own_failure(tmp_path):
    touch(tmp_path, "notes/read me.txt", "clip.download")
    (tmp_path / "links").mkdir()
    (tmp_path / "links/broken.mp4").symlink_to(tmp_path / "gone")
    *bad, good = find_videos([tmp_path / name for name in ("notes", "links", "x" * 999, "clip.download")])
    assert all(isinstance(error, InputError) for error in bad)
    assert [error.cause[:14] for error in bad] == ["the folder hol", "no such file", "cannot be read"]
    assert good.path == tmp_path / "clip.download"


def test_time_left_ignores_work_done_by_an_earlier_run(monkeypatch):
    monkeypatch.setattr(Progress, "elapsed_s", 100.0)
    progress = Progress(videos=4, total_bytes=1000, shown=False)
    progress.passed(500)
    progress.worked(100, video_s=4000)
    progress.videos_done = 2
    assert progress.line() == " 60%  video 3 of 4  40.0x real time  0:06:40 left"
    progress.worked(399, video_s=0)
    assert progress.line().startswith(" 99%")
    assert clock(541 * 3600 + 61) == "541:01:01"
