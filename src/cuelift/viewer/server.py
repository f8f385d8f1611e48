"""The viewer's server. It listens on the loopback interface alone."""

import logging
import os
import socket
from typing import Self

import uvicorn

from cuelift.errors import InputError
from cuelift.video.files import Source
from cuelift.viewer.guard import guarded
from cuelift.viewer.library import Library
from cuelift.viewer.routes import make_app

_HOST = "127.0.0.1"
_USUAL_PORT = 8147  # the same each time, so that bookmarks keep working
_LAST_REQUESTS_S = 1  # a paused video holds its connection open for ever


class Server:
    """It takes connections from the start, and answers them once it runs."""

    def __init__(self, store: Source, port: int | None = None) -> None:
        library = Library(store)
        library.season.warn_of_misfits()
        self._socket = _listen(port)
        self.address = f"http://{_HOST}:{self._socket.getsockname()[1]}/"
        config = uvicorn.Config(
            guarded(make_app(library)),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=_LAST_REQUESTS_S,
        )
        self._server = uvicorn.Server(config)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def run(self) -> None:
        """Until Ctrl-C or `stop`."""
        log = logging.getLogger("uvicorn.error")
        log.addFilter(self._is_worth_logging)
        try:
            self._server.run([self._socket])
        finally:
            log.removeFilter(self._is_worth_logging)

    def _is_worth_logging(self, _: logging.LogRecord) -> bool:
        """A video that is cut off by stopping is no fault."""
        return not self._server.should_exit

    def stop(self) -> None:
        self._server.should_exit = True


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(f"port {port}", f"cannot be used: {os.strerror(error.errno or 0)}") from None
