"""Keeps out other sites in the planner's browser, and other users of the machine.

The secret is the first part of every path. A cookie would also be sent to any other server on this host.
"""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HEADERS = {
    # The report's charts are placed by style attributes.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app, self._secret = app, secrets.token_urlsafe(24)
        self._origin = f"http://{LOOPBACK}:{port}"
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
        self._tickets: set[str] = set()

    @property
    def address(self) -> str:
        return f"{self._origin}/{self._secret}/"

    def address_for_one_use(self) -> str:
        """For the browser's command line, which other users can read."""
        self._tickets.add(ticket := secrets.token_urlsafe(24))
        return f"{self._origin}/{ticket}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._turned_away(scope) or self._app
        await app({**scope, "root_path": f"/{self._secret}"}, receive, send_with_headers)

    def _turned_away(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if host not in self._hosts or origin not in (None, f"http://{host}"):
            return PlainTextResponse("This app answers only its own page.", 403)
        first, slash, _ = scope["path"].removeprefix("/").partition("/")
        is_secret = secrets.compare_digest(first.encode(errors="replace"), self._secret.encode())
        if first in self._tickets or (is_secret and not slash):
            self._tickets.discard(first)
            return RedirectResponse(f"/{self._secret}/", 303)
        return None if is_secret else PlainTextResponse("Open the whole address that `scheduler serve` printed.", 403)
