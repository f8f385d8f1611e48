"""CueLift sends nothing and leaves nothing in the home folder, from the command, a program or a Dask worker."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cuelift.synthetic.stills import make_still
from cuelift.video.writer import write_video

NAMESPACE = ["unshare", "--map-root-user", "--net"]
OFFLINE = Path(__file__).parent / "support" / "offline.py"
USES = {
    "command": """
from cuelift.cli.launch import main
sys.argv[1:] = ["analyse", "clip.mp4", "-o", "results"]
with contextlib.suppress(SystemExit):
    main()
assert network_was_opened()
""",
    "library": """
cuelift.analyse("clip.mp4", workers=1)
assert network_was_opened()
""",
    "dask": """
# Dask itself would look for its own address by asking for a route to the internet.
at_home = "import distributed.utils; distributed.utils._get_ip = lambda *_, **__: '127.0.0.1'"
exec(at_home)
from distributed import Client, LocalCluster
with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster, Client(cluster) as client:
    program = [sys.executable, "-c", f"{at_home}; from distributed.cli.dask_worker import main; main()"]
    options = ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = subprocess.Popen([*program, cluster.scheduler_address, *options])
    try:
        cuelift.analyse("clip.mp4", scheduler=cluster.scheduler_address)
        assert list(client.run(network_was_opened).values()) == [True]
    finally:
        worker.kill()
""",
}
PREAMBLE = """
import contextlib, subprocess, sys, cuelift
def network_was_opened():
    return sys.modules["cuelift.match.bar.ocr"]._recogniser.cache_info().currsize > 0
"""


def environment_of_a_user(home):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_"))}
    kept.pop("CI", None)  # libraries often keep quiet there
    return kept | {"HOME": str(home)}


@pytest.fixture
def traces_of(tmp_path):
    """From a script to its tries at the network and the files that it left at home."""
    if not shutil.which("unshare") or subprocess.run([*NAMESPACE, "true"], check=False).returncode:
        pytest.skip("a network namespace cannot be made here")
    (home := tmp_path / "home").mkdir()

    def run(script):
        command = [*NAMESPACE, sys.executable, OFFLINE, sys.executable, "-c", script]
        tries = subprocess.check_output(command, cwd=tmp_path, env=environment_of_a_user(home))
        return int(tries), [file.name for file in home.rglob("*") if file.is_file() and file.suffix != ".nbc"]

    return run


def test_a_datagram_and_a_file_would_be_noticed(traces_of):
    script = """
import pathlib, socket
with socket.socket(type=socket.SOCK_DGRAM) as own:
    own.bind(("127.0.0.1", 0))
    own.sendto(b"hello", own.getsockname())
(pathlib.Path.home() / "id").touch()
"""
    assert traces_of(script) == (1, ["id"])


@pytest.mark.slow
@pytest.mark.parametrize("use", USES)
def test_reading_a_score_bar_leaves_no_trace(traces_of, tmp_path, use):
    picture = make_still(0, (960, 540)).bgr
    write_video(tmp_path / "clip.mp4", [(frame / 25, picture) for frame in range(75)], 25)
    assert traces_of(PREAMBLE + USES[use]) == (0, [])


def test_telemetry_is_off_by_the_time_that_onnx_runtime_loads(tmp_path):
    (tmp_path / "onnxruntime.py").write_text("import os; print(os.environ.get('ORT_DISABLE_TELEMETRY')); os._exit(0)")
    command = [sys.executable, "-u", "-c", "from cuelift.inference import open_network; open_network(b'')"]
    environment = environment_of_a_user(tmp_path) | {"ORT_DISABLE_TELEMETRY": "0"}
    assert subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip() == "1"
