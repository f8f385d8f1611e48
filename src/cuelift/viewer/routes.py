"""What the page may ask. These addresses are private: the page and the server always come from one release."""

import json
import math
from collections.abc import Awaitable, Callable, Generator
from contextlib import suppress
from itertools import chain
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from cuelift.report.page import render_page
from cuelift.season.corrections import editing
from cuelift.season.corrections.entries import Change
from cuelift.season.stored_video import StoredVideo
from cuelift.viewer.library import Library, OutOfDateError

_SIMILAR_SHOTS = 20


class _Asked:
    """A request's values, from its address and its JSON. One that is missing or of another type is a ValueError."""

    def __init__(self, library: Library, values: dict[str, Any]) -> None:
        self.library, self.values = library, values

    def text(self, name: str) -> str:
        if not isinstance(value := self.values.get(name), str):
            raise ValueError(f"{name} must be given as text")
        return value

    def number(self, name: str) -> float:
        if not 0 <= (value := float(str(self.values.get(name)))) < math.inf:
            raise ValueError(f"{name} must be a number from 0 up")
        return value

    def video(self, *, as_listed: bool = False) -> StoredVideo:
        """A request that names a shot by its number must have seen the video's latest listing."""
        return self.library.video(self.text("video"), self.text("stamp") if as_listed else None)


class _ClipResponse(StreamingResponse):
    """It frees the clip's decoder and encoder when the page moves on, which Starlette leaves to the collector."""

    def __init__(self, pieces: Generator[bytes]) -> None:
        super().__init__(chain([next(pieces)], pieces), media_type="video/mp4")  # an early fault is still an error
        self._pieces = pieces

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            with suppress(ValueError):  # at shutdown a thread may still be in it
                self._pieces.close()


def _page(asked: _Asked) -> Response:
    return HTMLResponse(render_page("viewer.html", asked.library.folder, asked.library.outline(), "cuelift.viewer"))


def _listings(asked: _Asked) -> Response:
    return Response(asked.library.listings(asked.text("videos").split(",")), media_type="application/json")


def _details(asked: _Asked) -> object:
    return asked.library.details(asked.video(as_listed=True), int(asked.number("batch")))


def _similar(asked: _Asked) -> object:
    season, video = asked.library.season, asked.video(as_listed=True)
    nearest = season.similar(season.find(video.id), int(asked.number("shot")), _SIMILAR_SHOTS, in_own_frame=False)
    return nearest.select(["video_id", "start_s", "distance_mm", "mirrored"]).to_pylist()


# PyAV and OpenCV are loaded only when pictures are wanted, so that the page need not wait for them.
def _footage(asked: _Asked) -> object:
    from cuelift.viewer.footage import describe_footage

    return describe_footage(asked.video(), asked.number("from"), asked.number("to"))


def _file(asked: _Asked) -> Response:
    from cuelift.viewer.footage import native_file

    if (native := native_file(asked.video())) is None:
        raise ValueError("a browser cannot play this file; ask for a clip")
    return FileResponse(native[0], media_type=native[1])


def _clip(asked: _Asked) -> Response:
    from cuelift.viewer.footage import clip_of

    return _ClipResponse(clip_of(asked.video(), asked.number("from"), asked.number("to")))


def _correct(asked: _Asked) -> object:
    correction = editing.correct(asked.video(as_listed=True), int(asked.number("shot")), Change.of(asked.values))
    return {"number": correction.number, "text": str(correction)}


def _rename(asked: _Asked) -> object:
    correction = editing.rename(asked.library.season, asked.text("old"), asked.text("new"))
    return {"number": correction.number, "text": str(correction)}


def _withdraw(asked: _Asked) -> object:
    season, named = asked.library.season, (asked.number("number"), asked.text("text"))
    if not (corrections := [it for it in season.corrections if (it.number, str(it)) == named]):
        raise OutOfDateError
    editing.withdraw(season.folder, corrections)
    return {}


_Handler = Callable[[_Asked], object]
_QUESTIONS: dict[str, _Handler] = {
    "/": _page,
    "/api/outline": lambda asked: asked.library.outline(),
    "/api/listings": _listings,
    "/api/pot-model": lambda asked: asked.library.pot_model(),
    "/api/details": _details,
    "/api/similar": _similar,
    "/api/suggestions": lambda asked: editing.suggestions(asked.library.season),
    "/api/footage": _footage,
    "/api/file": _file,
    "/api/clip": _clip,
}
_CHANGES: dict[str, _Handler] = {"/api/correct": _correct, "/api/rename": _rename, "/api/withdraw": _withdraw}


def make_app(library: Library) -> Starlette:
    def endpoint(handler: _Handler) -> Callable[[Request], Awaitable[Response]]:
        async def answer(request: Request) -> Response:
            body = await request.body()
            return await run_in_threadpool(_answer, handler, library, dict(request.query_params), body)

        return answer

    routes = [Route(path, endpoint(handler)) for path, handler in _QUESTIONS.items()]
    routes += [Route(path, endpoint(handler), methods=["POST"]) for path, handler in _CHANGES.items()]
    return Starlette(routes=routes)


def _answer(handler: _Handler, library: Library, query: dict[str, str], body: bytes) -> Response:
    try:
        if not isinstance(sent := json.loads(body or "{}"), dict):
            raise ValueError("the request must be a JSON object")
        content, status = handler(_Asked(library, query | sent)), 200
    except OutOfDateError:
        content, status = {"error": "The store has changed meanwhile. Look again, and then repeat that."}, 409
    except ValueError as error:  # an InputError is one
        content, status = {"error": str(error)}, 400
    except OSError as error:
        content, status = {"error": f"{error.filename}: {error.strerror}"}, 500
    if isinstance(content, Response):
        return content
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")
