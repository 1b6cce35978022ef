"""FRED's key travels in the address, so it must be kept out of whatever quotes an address."""

import logging
import os
import re

_IN_ADDRESS = re.compile(r"(api_key=)[^&\s'\"]+")
_LOGGERS = ("connection", "connectionpool", "poolmanager", "response", "util.retry")


def api_key() -> str:
    """The key in FRED_API_KEY; empty if there is none."""
    return os.environ.get("FRED_API_KEY", "").strip()


def redact(text: str) -> str:
    """The text with any API key replaced by asterisks."""
    text = _IN_ADDRESS.sub(r"\1***", text)
    return text.replace(api_key(), "***") if api_key() else text


def keep_out_of_logs() -> None:
    """Have urllib3's log records redacted, since they quote addresses."""
    for name in _LOGGERS:  # a parent's filter does not see its children's records
        logging.getLogger(f"urllib3.{name}").addFilter(_redact_record)


def _redact_record(record: logging.LogRecord) -> bool:
    message = record.getMessage()
    if redact(message) != message:
        record.msg, record.args, record.exc_info = redact(message), (), None
    return True
