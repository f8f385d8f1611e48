"""A worker process: it answers pickled tasks on its standard input, and ends the moment that input closes.

Being a program of its own, it never imports the caller's script, so scripts need no `__main__` guard.
"""

import os
import pickle
import signal
import threading
import traceback
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from cuelift.startup import quicken


def _listen(requests: BinaryIO, tasks: SimpleQueue[Any]) -> None:
    """The system closes the pipe however the parent ends, so no worker outlives it."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    finally:
        os._exit(0)


def _answer(replies: BinaryIO, result: object, error: Exception | None) -> None:
    try:
        replies.write(pickle.dumps((result, error)))
        replies.flush()
    except OSError:
        os._exit(0)


def _portable(error: Exception) -> Exception:
    """The error in a form that survives pickling, with the traceback that would otherwise stay here."""
    trace = "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(repr(error))
    error.add_note(f"In the worker:\n{trace}")
    return error


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not end up among the replies
    quicken()
    # On Windows, loading a native library can hang while a thread is blocked on a piped standard input. So NumPy is
    # loaded first, and the libraries that come later find no pipe there.
    import_module("numpy")
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tasks: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    while True:
        try:
            task, args = pickle.loads(tasks.get())
            _answer(replies, task(*args), None)
        except Exception as error:
            _answer(replies, None, _portable(error))


if __name__ == "__main__":
    main()
