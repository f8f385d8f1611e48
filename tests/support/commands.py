"""Running the `cuelift` command as a process of its own, and watching it."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
from click.testing import CliRunner

from cuelift.cli.main import cli

COMMAND = [sys.executable, "-c", "from cuelift.cli.main import main; main()"]
PATIENCE_S = 240  # a first run compiles the kernels, perhaps on a busy machine


def run(*args, **options):
    command = [*COMMAND, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, check=False, **options)


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


@contextmanager
def started(*args, program=COMMAND, **options):
    """The running process, which is ended if the test leaves it."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*program, *map(str, args)], **{**pipes, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return value


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def invoke(*args, status=0):
    """The command's result, from this process."""
    result = CliRunner().invoke(cli, list(map(str, args)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
