"""What a request must satisfy before any page sees it."""

import ipaddress
import re
import socket
from collections.abc import Collection
from urllib.parse import quote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import cookie_parser
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from proctorlab.firm.store import Store
from proctorlab.project.archive import MOST_ARCHIVE_BYTES
from proctorlab.project.database import FileError
from proctorlab.web.sessions import COOKIE, Sessions, User

MOST_REQUEST_BYTES = 25_000_000
_MOST_SIGN_IN_BYTES = 10_000
_TOO_LARGE = (
    f"That is over the limit of {MOST_REQUEST_BYTES // 1_000_000} MB. Split the file, or use "
    f"`proctorlab project import`."
)
_TOO_LARGE_TO_RESTORE = (
    f"That is over the limit of {MOST_ARCHIVE_BYTES // 10**9} GB. Copy the backup into the folder "
    "of jobs instead."
)
FIELD_PAGE = re.compile(r"(?:/demo|/jobs/[\w%.~-]+)?/field/")
"""The one page that signing in leads back to."""
_AT_OWN_COMPUTER = User("", "engineer")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache, private",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _host_of(authority: str) -> str:
    try:
        return urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def _limit(scope: Scope) -> tuple[int, str]:
    """How much may be sent, and what to say of more."""
    user = scope.get("user")
    if scope["path"] == "/restore" and user and user.role == "engineer":
        return MOST_ARCHIVE_BYTES, _TOO_LARGE_TO_RESTORE
    return _MOST_SIGN_IN_BYTES if scope["path"] == "/sign-in" else MOST_REQUEST_BYTES, _TOO_LARGE


class Guard:
    """Checks the Host, refuses cross-site writes and large bodies, and asks for a sign-in."""

    def __init__(
        self,
        app: ASGIApp,
        sessions: Sessions | None,
        hosts: Collection[str],
        store: Store,
        reachable_at: Collection[str] = (),
    ) -> None:
        self._app, self._sessions, self._store = app, sessions, store
        self._reachable_at = reachable_at
        own = socket.gethostname().lower()
        self._hosts = {own, f"{own}.local", *map(str.lower, hosts)}

    def _knows(self, host: str) -> bool:
        # A hostile site can point its own name at this computer, but never a bare address.
        return is_loopback(host) or (
            self._sessions is not None and (host in self._hosts or _is_address(host))
        )

    def _refusal(self, scope: Scope, headers: Headers) -> Response | None:
        host = headers.get("host", "")
        if not self._knows(_host_of(host)):
            return PlainTextResponse(
                "This server does not answer to that name. See --allow-host.", 400
            )
        if scope["method"] not in ("GET", "HEAD"):
            origin, site = headers.get("origin"), headers.get("sec-fetch-site")
            if site not in (None, "same-origin", "none") or (
                origin is not None and origin.partition("://")[2] != host
            ):
                return PlainTextResponse("Another site may not make changes here.", 403)
        try:
            user = scope["user"] = self._user(headers)
        except FileError as error:
            # Without the list of accounts no one's rights are known, so no one has any.
            return PlainTextResponse(str(error), 503)
        scope["who"] = user and user.name
        length, (limit, too_large) = headers.get("content-length", ""), _limit(scope)
        if length.isdecimal() and (len(length) > 12 or int(length) > limit):
            return PlainTextResponse(too_large, 413)
        if user or scope["path"] == "/sign-in" or scope["path"].startswith("/static/"):
            return None
        if scope["method"] == "GET":
            is_a_phone = FIELD_PAGE.fullmatch(path := quote(scope["path"]))
            return RedirectResponse(
                f"/sign-in?then={quote(path)}" if is_a_phone else "/sign-in", 303
            )
        return PlainTextResponse(
            "Nothing was saved: sign in in another tab, then go back and send this again.", 401
        )

    def _user(self, headers: Headers) -> User | None:
        if self._sessions is None:
            return _AT_OWN_COMPUTER
        token = cookie_parser(headers.get("cookie", "")).get(COOKIE, "")
        return self._sessions.user_of(token, self._store.read())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        scope["reachable_at"] = self._reachable_at
        refusal = self._refusal(scope, Headers(scope=scope))
        (limit, too_large), received = _limit(scope), 0

        async def limited() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, too_large)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (refusal or self._app)(scope, limited, with_headers)
