"""What the viewer's server answers, and whom."""

import gc
import json
import shutil
import signal
import socket
import sys
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

import cuelift
from support import shots
from support.commands import invoke, started, until
from support.numbered import write_numbered
from support.stores import store_of


@pytest.fixture
def store(tmp_path):
    write_numbered(tmp_path / "a.mp4")
    return store_of(tmp_path, {"a.mp4": shots.match(), "secret.mp4": shots.match()})


def ask(address, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(address).netloc)
    headers = {"content-type": "application/json"} | {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        answer = response.status, response.read()
    connection.close()
    return answer


def videos(address):
    return [{"video": it["id"], "stamp": it["stamp"]} for it in json.loads(ask(address, "/api/outline")[1])["videos"]]


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "other.example"},
        {"host": "localhost.other.example"},
        {"origin": "https://other.example"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"sec_fetch_site": "same-site"},
        {"referer": "https://other.example/page"},
    ],
    ids=str,
)
def test_another_site_s_page_can_neither_read_nor_change(headers, serve, store):
    address = serve(store)
    video, _ = videos(address)
    for path in ("/", "/api/outline", f"/api/file?{urlencode(video)}"):
        assert (ask(address, path)[0], ask(address, path, **headers)[0]) == (200, 403)
    change = {**video, "shot": 0, "removed": True}
    assert ask(address, "/api/correct", change, **headers)[0] == 403
    assert ask(address, "/api/correct", change, content_type="text/plain")[0] == 403
    assert ask(address, f"/api/correct?{urlencode(change)}")[0] == 405
    assert not (store / "corrections.json").exists()


def test_it_serves_the_store_s_videos_in_ranges_and_no_other_file(serve, store, tmp_path):
    address = serve(store)
    video, no_video = videos(address)
    content = (tmp_path / "a.mp4").read_bytes()
    assert ask(address, f"/api/file?{urlencode(video)}", range="bytes=10-19") == (206, content[10:20])
    for name in (no_video["video"], tmp_path / "a.mp4", "../a.mp4", "cuelift.json"):
        for route in ("file", "clip"):
            assert ask(address, f"/api/{route}?{urlencode({'video': name, 'from': 0, 'to': 1})}")[0] == 400
    assert {ask(address, path)[0] for path in ("/cuelift.json", "/../a.mp4", "/videos/")} == {404}


def test_a_video_that_was_moved_with_its_store_is_found(serve, store, tmp_path_factory):
    moved = shutil.move(store.parent, tmp_path_factory.mktemp("disk") / "season")
    address = serve(moved / "results")
    assert ask(address, f"/api/file?{urlencode(videos(address)[0])}")[0] == 200


def test_a_page_that_is_out_of_date_or_mistaken_corrects_nothing(serve, store):
    address = serve(store)
    video, _ = videos(address)
    for wrong in ({"shot": "nan"}, {"shot": 6}, {"pots": 5}, {"foul": "4"}, {"player": None}, {"video": []}):
        assert ask(address, "/api/correct", {**video, "shot": 1, "player": "DING", **wrong})[0] == 400
    invoke("correct", store, "a.mp4", 0, "--remove")
    assert ask(address, "/api/correct", {**video, "shot": 1, "player": "DING"})[0] == 409
    assert ask(address, "/api/withdraw", {"number": 1, "text": "another"})[0] == 409
    assert ask(address, "/api/correct", {**videos(address)[0], "shot": 1, "player": "DING"})[0] == 200
    assert cuelift.load(store).shots["player"].to_pylist()[:2] == ["SELBY", "DING"]


def test_a_damaged_video_stops_no_other(serve, store):
    address = serve(store)
    ids = [video["video"] for video in videos(address)]
    (store / "balls" / f"{ids[0]}.parquet").write_bytes(b"")
    damaged, sound = json.loads(ask(address, f"/api/listings?videos={','.join(ids)}")[1])
    assert ("damaged" in damaged["error"], sound["shots"]) == (True, 6)


def abandon_clip(address):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", f"/api/clip?{urlencode({**videos(address)[0], 'from': 0, 'to': 6})}")
    assert connection.getresponse().read(8).endswith(b"ftyp")
    connection.close()


def test_a_clip_that_the_page_abandons_is_let_go_without_the_collector(serve, store, tmp_path):
    address = serve(store)
    gc.disable()
    try:
        abandon_clip(address)
        until(lambda: str(tmp_path / "a.mp4") not in [file.path for file in psutil.Process().open_files()])
    finally:
        gc.enable()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_command_listens_on_loopback_alone_and_ends_quietly(store):
    with started("view", store, "--no-browser", "--port", 0) as process:
        address = process.stdout.readline().strip()
        assert ask(address, "/")[0] == 200
        listening = [it.laddr.ip for it in psutil.Process(process.pid).net_connections() if it.status == "LISTEN"]
        assert listening == ["127.0.0.1"]
        unfinished = HTTPConnection(urlsplit(address).netloc)
        unfinished.request("POST", "/api/correct", headers={"content-type": "application/json", "content-length": "9"})
        assert ask(address, "/")[0] == 200
        process.send_signal(signal.SIGINT)
        assert (process.wait(), len(process.stderr.readlines())) == (0, 1)
        unfinished.close()


def test_the_command_refuses_what_is_no_store_and_a_port_in_use(store, tmp_path):
    assert "not a CueLift store" in invoke("view", tmp_path, status=1).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "cannot be used" in invoke("view", store, "--port", taken.getsockname()[1], status=1).stderr
