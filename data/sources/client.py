"""Asking a publisher politely, and believing only a whole reply."""

import csv
import json
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import partial
from time import sleep
from typing import TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import interruptibly

from . import allowance
from .connection import described, is_bot_check, is_page, obstacle_in_error, obstacle_in_reply, one_line
from .replies import SavedReplies
from .secret import keep_out_of_logs, redact

ATTEMPTS = 4
FIRST_WAIT = 2.0  # seconds, doubled at each attempt
LONGEST_WAIT = 120.0
CONNECT_TIMEOUT = 10.0
TRIAL_TIMEOUT = 30.0
LONGEST_DOWNLOAD = 600.0
LARGEST_REPLY = 200 * 2**20  # bytes, unpacked
FAILURES_ALIKE = 3  # in a row, after which the publisher is taken to be down

Parsed = TypeVar("Parsed")
Waiting = Callable[[str], None]  # told, in words for the user, before each long wait


@dataclass(frozen=True)
class Publisher:
    """A publisher's web service: its address, and how patiently to ask it."""

    name: str
    variable: str  # of the environment, to use another address
    address: str
    pause: float = 0.2  # seconds between requests
    timeout: float = 60.0  # seconds of silence
    limits: tuple[allowance.Limit, ...] = ()
    rate_limit_wait: float = 20.0  # three of them outlast a limit counted by the minute
    judge: Callable[[int, str], None] | None = None  # raises where a status and a body mean something of its own

    def url(self, path: str) -> str:
        """The full address of `path`, on the host that the environment names if it names one."""
        return f"{(os.environ.get(self.variable) or self.address).rstrip('/')}/{path}"


class PassingError(Exception):
    """A failure that another attempt may not meet. One that is `general` would meet any other request too."""

    def __init__(self, cause: str, wait: float = 0, *, general: bool = False, otherwise: str = "") -> None:
        super().__init__(cause)
        self.wait, self.general = wait, general
        self.advice = "Try again later." + f" If it goes on, {otherwise}." * bool(otherwise)


class NotPublishedError(MonitorError):
    """The publisher has answered, and has no such series."""


class BlockedError(MonitorError):
    """No request to this publisher can succeed until the user acts."""


class Client:
    """One refresh's requests. A publisher that fails every series alike is not tried again for each of them.

    Without `waiting`, a wait of over two minutes for a publisher's allowance is an error. A `trial` never asks twice.
    Every wait can be cancelled by the progress' listener.
    """

    def __init__(
        self,
        session: requests.Session,
        waiting: Waiting | None = None,
        *,
        trial: bool = False,
        saved: SavedReplies | None = None,
    ) -> None:
        keep_out_of_logs()
        self._session, self._waiting, self._trial, self._saved = session, waiting, trial, saved
        self._last_asked: dict[Publisher, float] = {}
        self._given_up: dict[Publisher, str] = {}
        self._failures: dict[Publisher, list[str]] = {}  # since its last good reply

    def get(
        self,
        publisher: Publisher,
        path: str,
        query: Mapping[str, str],
        parse: Callable[[str], Parsed],
        accept: str = "*/*",
    ) -> Parsed:
        """The parsed reply. One that `parse` cannot read is taken as cut off, and asked for again."""
        if publisher in self._given_up:
            raise BlockedError(self._given_up[publisher])
        earlier, attempt = self._failures.setdefault(publisher, []), 0
        # Errors are raised outside the handlers: a chained one would quote the address, key included.
        while True:
            self._wait_for_turn(publisher)
            try:
                parsed = parse(interruptibly(partial(self._download, publisher, path, query, accept)))
            except InterruptedError:  # an OSError, but no fault of the publisher's
                raise
            except _FAILURES as error:
                failure = _diagnosed(error, publisher)
            else:
                earlier.clear()
                return parsed
            if isinstance(failure, MonitorError):
                break
            attempt += 1
            message = f"{publisher.name[0].upper()}{publisher.name[1:]} {failure}. {failure.advice}"
            if attempt == ATTEMPTS or self._trial or failure.wait > LONGEST_WAIT or message in earlier:
                earlier.append(message)
                general = failure.general or earlier.count(message) == FAILURES_ALIKE
                failure = (BlockedError if general else MonitorError)(message)
                break
            _pause(failure.wait or FIRST_WAIT * 2 ** (attempt - 1))
        if isinstance(failure, BlockedError):
            self._given_up[publisher] = redact(str(failure))
        raise type(failure)(redact(str(failure)))

    def _wait_for_turn(self, publisher: Publisher) -> None:
        if (early := self._last_asked.get(publisher, -publisher.pause) + publisher.pause - time.monotonic()) > 0:
            _pause(early)
        while publisher.limits and (wait := allowance.book(publisher.variable, publisher.limits, LONGEST_WAIT)) > 0:
            if wait <= LONGEST_WAIT:
                _pause(wait)
                break
            spent = f"The {publisher.limits[0][0]} downloads an hour that {publisher.name} allows are used up"
            free = datetime.now() + timedelta(seconds=wait + 60)
            if self._waiting is None:
                raise BlockedError(f"{spent}. Try again after {free:%H:%M}.")
            self._waiting(f"{spent}, so this waits until {free:%H:%M}. If you stop it, the same command resumes.")
            _pause(wait)
        self._last_asked[publisher] = time.monotonic()

    def _download(self, publisher: Publisher, path: str, query: Mapping[str, str], accept: str) -> str:
        with self._session.get(
            publisher.url(path),
            params=query,
            headers={"Accept": accept},
            timeout=(CONNECT_TIMEOUT, min(TRIAL_TIMEOUT, publisher.timeout) if self._trial else publisher.timeout),
            allow_redirects="api_key" not in query,
            stream=True,
        ) as reply:
            text = _body(reply, publisher)
        if self._saved:
            self._saved.save(path, query, reply.status_code, text)
        _check_reply(publisher, reply.status_code, reply.headers, text)
        return text


def _check_reply(publisher: Publisher, status: int, headers: Mapping[str, str], text: str) -> None:
    """Raise unless the reply may be data."""
    if is_bot_check(headers, text):
        cause = f"turned the request away with its own bot check (HTTP {status}), so your network is not at fault"
        raise PassingError(cause, general=True, otherwise="download the figures in a browser and import the file")
    if status in (202, 408, 429) or (status >= 500 and status != 511):
        limited, wait = status == 429, _retry_after(headers.get("Retry-After", ""))
        cause = f"{'is limiting requests' if limited else 'is not available'} (HTTP {status})"
        wait = wait or publisher.rate_limit_wait * limited  # the OECD says 0, and goes on refusing
        raise PassingError(cause, wait, general=limited or wait > LONGEST_WAIT)
    host = urlsplit(publisher.url("")).hostname or ""
    if obstacle := obstacle_in_reply(status, text, publisher.name, host):
        raise BlockedError(obstacle)
    if publisher.judge:
        publisher.judge(status, text)
    if status not in (200, 204):
        refusal = f"The request was refused by {publisher.name} (HTTP {status}).{reason(text)}"
        if "api_key" in reason(text).replace("api_key=", ""):
            raise BlockedError(f"{refusal} Check FRED_API_KEY.")
        if status in (401, 403):
            raise MonitorError(f"{refusal} A filter on your network may be blocking it, or it may refuse VPNs.")
        raise MonitorError(f"{refusal} Check the source in monitor.toml.")
    if is_page(text):
        otherwise = f"check the source, and that your network allows {host}"
        raise PassingError(
            f"answered with a web page in place of data ({described(status, text)})", otherwise=otherwise
        )
    if not text.strip():
        raise PassingError("sent an empty reply")


_UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError, csv.Error)
_FAILURES = (PassingError, OSError, urllib3.exceptions.HTTPError, *_UNREADABLE)
_NOT_AN_ADDRESS = (requests.exceptions.InvalidURL, requests.exceptions.InvalidSchema, requests.exceptions.MissingSchema)


def _pause(seconds: float) -> None:
    interruptibly(partial(sleep, seconds))


def _diagnosed(error: Exception, publisher: Publisher) -> PassingError | MonitorError:
    if isinstance(error, PassingError | MonitorError):
        return error
    if isinstance(error, OSError) and (obstacle := obstacle_in_error(error, publisher.name)):
        return BlockedError(obstacle)
    if isinstance(error, requests.exceptions.InvalidProxyURL):
        return BlockedError("HTTPS_PROXY is not a proxy's address. Write it like http://HOST:PORT.")
    if isinstance(error, _NOT_AN_ADDRESS):
        return BlockedError(f"{publisher.variable}, or HTTPS_PROXY, is not a web address. Correct it or unset it.")
    if isinstance(error, requests.ConnectTimeout) or (
        isinstance(error, requests.ConnectionError) and "Connection aborted" not in str(error)
    ):
        return PassingError("could not be reached (if your network needs a proxy, set HTTPS_PROXY)", general=True)
    if isinstance(error, requests.Timeout):
        return PassingError("did not answer in time", general=True)
    if isinstance(error, OSError | urllib3.exceptions.HTTPError):
        return PassingError("sent a reply that broke off or stalled")
    return PassingError("sent a reply that is cut off or not in the expected form")


def _body(reply: requests.Response, publisher: Publisher) -> str:
    content, deadline = bytearray(), time.monotonic() + LONGEST_DOWNLOAD
    while chunk := reply.raw.read1(2**16, decode_content=True):
        content += chunk
        if len(content) > LARGEST_REPLY or time.monotonic() > deadline:
            raise MonitorError(
                f"The reply of {publisher.name} is too large or too slow. Make the source name one series."
            )
    return content.decode("utf-8-sig", errors="replace")


def _retry_after(header: str) -> float:
    """In seconds, whether given so or as a time."""
    try:
        if header.strip().isdigit():
            return float(header)
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (ValueError, TypeError):
        return 0


def reason(text: str) -> str:
    """What FRED or Eurostat says in JSON about a refusal, as a sentence with a space before it; or nothing."""
    try:
        reply = json.loads(text)
        said = reply.get("error_message") or reply.get("warning") or reply["error"]
        said = said[0] if isinstance(said, list) else said
        said = said["label"] if isinstance(said, dict) else said
    except (ValueError, LookupError, TypeError, AttributeError):
        said = ""
    said = one_line(redact(str(said)))[:200].strip(" .")
    return f" It says: {said}." if said else ""
