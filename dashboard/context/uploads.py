"""Files from the browser, kept in the cache so that a URL can name them."""

import base64
import binascii
import re

import numpy as np

from greenshoots.data.readers import Reading, ReadOptions, read_file
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.runtime.cache import Memo, SavedArrays, cached, fingerprint

_READINGS: Memo[Reading] = Memo(4)
_KEY = re.compile(r"[0-9a-f]{40}")


def keep_upload(contents: str, filename: str) -> str:
    """Store what `dcc.Upload` sent, and return its key."""
    try:
        content = base64.b64decode(contents.partition(",")[2])
    except binascii.Error:
        raise MonitorError(f"{filename} did not arrive whole. Upload it again.") from None
    key = fingerprint(content, filename)
    cached("uploads", key, lambda: {"name": np.array(filename), "content": np.frombuffer(content, np.uint8)})
    return key


def reading_of(key: str, options: ReadOptions) -> Reading:
    """What a stored file holds, read once for each set of options."""
    return _READINGS.get((key, options), lambda: read_file(*uploaded(key), options))


def uploaded(key: str) -> tuple[bytes, str]:
    """The content and the name of a stored file."""

    def gone() -> SavedArrays:
        raise MonitorError(
            "The file in this link is not on the server, or its cache cannot be written. Upload it again."
        )

    record = cached("uploads", key, gone) if _KEY.fullmatch(key) else gone()
    return record["content"].tobytes(), str(record["name"])
