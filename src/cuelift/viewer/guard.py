"""Keeping other sites' pages out. Any page that the user has open can send requests to this computer."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HOSTS = ("127.0.0.1", "localhost")
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; "
    "media-src 'self' blob:; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def is_our_own(method: str, headers: Headers) -> bool:
    """Whether a request comes from the viewer's page, from the address bar, or from a program that is no browser."""
    host = headers.get("host", "")
    return (
        host.partition(":")[0] in _HOSTS  # a site may point its own name at this computer
        and headers.get("origin", f"http://{host}") == f"http://{host}"
        and headers.get("sec-fetch-site", "none") in ("same-origin", "none")
        and (headers.get("referer", f"http://{host}") + "/").startswith(f"http://{host}/")
        # No form can send JSON, and another site's script must ask first.
        and (method in ("GET", "HEAD") or headers.get("content-type") == "application/json")
    )


def guarded(app: ASGIApp) -> ASGIApp:
    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = PlainTextResponse("CueLift answers only its own page. Paste its address into the address bar.", 403)
        await (app if is_our_own(scope["method"], Headers(scope=scope)) else refusal)(scope, receive, send_with_headers)

    return guard
