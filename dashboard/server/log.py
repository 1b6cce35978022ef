"""The administrator's log: requests that failed or were slow, and the queue's slow and failed jobs."""

import logging
import time
from logging.handlers import RotatingFileHandler
from pathlib import Path

from flask import Flask, Response, g, request

from greenshoots.data.support.errors import MonitorError

_SLOW_SECONDS = 5.0
_FILE_BYTES, _OLD_FILES = 5_000_000, 2
_log = logging.getLogger(__name__)


def open_log(path: Path | None) -> None:
    """Log to a file, which is rotated when full, or else to standard error."""
    try:
        handler = (
            logging.StreamHandler()
            if path is None
            else RotatingFileHandler(path, maxBytes=_FILE_BYTES, backupCount=_OLD_FILES, encoding="utf-8")
        )
    except OSError as error:
        raise MonitorError(f"Cannot write the log to {path}: {error.strerror}. Choose another --log.") from None
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("greenshoots").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load queues its scripts: not news


def log_requests(server: Flask) -> None:
    """Have the server log each request that it refuses, fails at or is slow with. Call it after all other hooks."""

    def begin() -> None:
        g.began = time.monotonic()

    server.before_request_funcs.setdefault(None, []).insert(0, begin)

    @server.after_request
    def record(response: Response) -> Response:
        seconds, failed = time.monotonic() - g.began, response.status_code >= 400
        if failed or seconds >= _SLOW_SECONDS:
            explained = failed and response.mimetype == "text/plain"
            _log.log(
                logging.WARNING if failed else logging.INFO,
                "%s %.300r answered %d after %.1f s%s",  # quoted, so that a link cannot write lines of its own
                request.method,
                request.full_path.removesuffix("?"),
                response.status_code,
                seconds,
                f": {response.get_data(as_text=True).strip()[:300]!r}" if explained else "",
            )
        return response
