"""Who may read and who may edit.

On loopback the one user may do both, and other web pages neither: the Host header stops DNS rebinding and
the Origin header cross-site requests. A server that others can reach is read-only, unless it was given a secret
and the user has entered it.
"""

import hmac
import ipaddress
import secrets
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Flask, Response, request, session

from greenshoots.data.support.errors import MonitorError

SECRET_VARIABLE = "GREENSHOOTS_EDIT_SECRET"
SHORTEST_SECRET = 12
_LARGEST_REQUEST = 100_000_000


def is_loopback(host: str) -> bool:
    """Whether a host name or address means this machine alone."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


@dataclass(frozen=True)
class Access:
    """A server's address, the names it answers to, and the secret that lets others edit."""

    host: str = "127.0.0.1"
    names: tuple[str, ...] = ()  # host names by which others reach the server, directly or through a proxy
    secret: str = ""

    def __post_init__(self) -> None:
        if 0 < len(self.secret) < SHORTEST_SECRET:
            raise MonitorError(f"{SECRET_VARIABLE} is too short to be safe. Use {SHORTEST_SECRET} characters or more.")

    @property
    def shared(self) -> bool:
        """Whether others can reach the server, which makes it read-only without the secret."""
        return bool(self.names) or not is_loopback(self.host)

    def may_edit(self) -> bool:
        """Whether the current request may change data. One that came through a proxy is not the local user's."""
        local = not self.shared and not {"X-Forwarded-For", "Forwarded"} & set(request.headers.keys())
        return local or bool(self.secret and session.get("editor"))

    def unlock(self, attempt: str) -> None:
        """Let this browser's session edit if `attempt` is the secret; otherwise raise `MonitorError`."""
        if not self.secret or not hmac.compare_digest(attempt.encode(), self.secret.encode()):
            raise MonitorError("That is not this server’s secret. Ask whoever runs it.")
        session["editor"] = True

    def guard(self, server: Flask) -> None:
        """Have the server check each request's host, origin and size, and add security headers to its replies."""
        server.secret_key = secrets.token_bytes(32)
        server.config.update(
            MAX_CONTENT_LENGTH=_LARGEST_REQUEST, SESSION_COOKIE_SAMESITE="Strict", SESSION_COOKIE_NAME="greenshoots"
        )
        server.before_request_funcs.setdefault(None, []).insert(0, self._refusal)
        server.after_request(_harden)

    def _refusal(self) -> Response | None:
        try:
            host, origin = urlsplit(f"//{request.host}").hostname or "", urlsplit(request.headers.get("Origin", ""))
        except ValueError:
            return Response("The Host or Origin header is malformed.\n", 400, mimetype="text/plain")
        names = (self.host.lower(), *(name.lower() for name in self.names))
        if not (is_loopback(host) or host in names or (self.shared and _is_address(host))):
            return Response(
                "This server does not answer to that name. Start it with --allow-host NAME.\n",
                403,
                mimetype="text/plain",
            )
        if "Origin" in request.headers and origin.netloc != request.host and origin.hostname not in names[1:]:
            return Response("Requests from other web pages are refused.\n", 403, mimetype="text/plain")
        return None


def _harden(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Content-Security-Policy"] = "frame-ancestors 'self'"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    return response
