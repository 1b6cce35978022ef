"""Asking a publisher politely, and believing only a whole reply."""

import csv
import json
import os
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import TypeVar

import requests
import urllib3

from greenshoots.data.errors import MonitorError

from .secret import keep_out_of_logs, redact

ATTEMPTS = 4
FIRST_WAIT = 2.0  # seconds, doubled at each attempt
RATE_LIMIT_WAIT = 20.0  # three of them outlast a limit counted by the minute
LONGEST_WAIT = 120.0
CONNECT_TIMEOUT = 10.0
LONGEST_DOWNLOAD = 600.0
LARGEST_REPLY = 200 * 2**20  # bytes, unpacked

Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Publisher:
    """A publisher's web service: its address, and how patiently to ask it."""

    name: str
    variable: str  # of the environment, to use another address
    address: str
    pause: float = 0.2  # seconds between requests
    timeout: float = 60.0  # seconds of silence

    def url(self, path: str) -> str:
        """The full address of `path`, on the host that the environment names if it names one."""
        return f"{(os.environ.get(self.variable) or self.address).rstrip('/')}/{path}"


class PassingError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait: float = 0, *, unreachable: bool = False) -> None:
        super().__init__(cause)
        self.wait, self.unreachable = wait, unreachable


class Client:
    """One refresh's requests. A publisher found unreachable is not tried again for each of its series."""

    def __init__(self, session: requests.Session) -> None:
        keep_out_of_logs()
        self._session = session
        self._last_asked: dict[Publisher, float] = {}
        self._given_up: dict[Publisher, str] = {}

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
            raise MonitorError(self._given_up[publisher])
        # Errors are raised outside the handlers: a chained one would quote the address, key included.
        for attempt in range(ATTEMPTS):
            try:
                return parse(self._download(publisher, path, query, accept))
            except PassingError as error:
                failure = error
            except MonitorError as error:
                message = str(error)
                break
            except requests.Timeout:
                failure = PassingError("did not answer in time", unreachable=True)
            except requests.ConnectionError:
                failure = PassingError("could not be reached", unreachable=True)
            except (
                requests.exceptions.InvalidURL,
                requests.exceptions.InvalidSchema,
                requests.exceptions.MissingSchema,
            ):
                message = f"{publisher.variable} is not a web address. Correct it or unset it."
                break
            except (OSError, urllib3.exceptions.HTTPError):
                failure = PassingError("sent a reply that broke off or stalled")
            except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError, csv.Error):
                failure = PassingError("sent a reply that is cut off or not in the expected form")
            message = f"{publisher.name} {failure}. Try again later."
            if attempt + 1 == ATTEMPTS or failure.wait > LONGEST_WAIT:
                if failure.unreachable:
                    self._given_up[publisher] = message
                break
            sleep(failure.wait or FIRST_WAIT * 2**attempt)
        raise MonitorError(redact(message))

    def _download(self, publisher: Publisher, path: str, query: Mapping[str, str], accept: str) -> str:
        if (early := self._last_asked.get(publisher, -publisher.pause) + publisher.pause - time.monotonic()) > 0:
            sleep(early)
        self._last_asked[publisher] = time.monotonic()
        with self._session.get(
            publisher.url(path),
            params=query,
            headers={"Accept": accept},
            timeout=(CONNECT_TIMEOUT, publisher.timeout),
            allow_redirects="api_key" not in query,
            stream=True,
        ) as reply:
            status = reply.status_code
            if status in (202, 408, 429) or status >= 500:
                wait = _retry_after(reply.headers.get("Retry-After", "")) or (RATE_LIMIT_WAIT if status == 429 else 0)
                cause = "is limiting requests" if status == 429 else "is not available"
                raise PassingError(f"{cause} (HTTP {status})", wait, unreachable=wait > LONGEST_WAIT)
            text = _body(reply, publisher)
        if status not in (200, 204):
            raise MonitorError(f"{publisher.name} refused the request (HTTP {status}). {_reason(text)}")
        if not text.strip():
            raise PassingError("sent an empty reply")
        return text


def _body(reply: requests.Response, publisher: Publisher) -> str:
    content, deadline = bytearray(), time.monotonic() + LONGEST_DOWNLOAD
    while chunk := reply.raw.read1(2**16, decode_content=True):
        content += chunk
        if len(content) > LARGEST_REPLY or time.monotonic() > deadline:
            raise MonitorError(f"{publisher.name}'s reply is too large or too slow. Make the source name one series.")
    return content.decode("utf-8-sig", errors="replace")


def _retry_after(header: str) -> float:
    """In seconds, whether given so or as a time."""
    try:
        if header.strip().isdigit():
            return float(header)
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (ValueError, TypeError):
        return 0


def _reason(text: str) -> str:
    """FRED and Eurostat say why in JSON."""
    try:
        reply = json.loads(text)
        said = reply.get("error_message") or reply["error"][0]["label"]
    except (ValueError, LookupError, TypeError, AttributeError):
        said = ""
    said = re.sub(r"[\s\x00-\x1f]+", " ", redact(str(said)))[:200].strip(" .")
    fix = "Check FRED_API_KEY." if "api_key" in said else "Check the source in monitor.toml."
    return f"It says: {said}. {fix}" if said else fix
