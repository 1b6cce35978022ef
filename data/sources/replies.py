"""Saving publishers' replies as they were sent, so that a local server can send them again."""

import hashlib
import json
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from greenshoots.data.store.disk import explaining_failure

from .connection import is_page
from .secret import redact

INDEX = "requests.jsonl"


class SavedReplies:
    """A folder with a file for each reply, and an index with a line for each request. A later line stands."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with explaining_failure(folder):  # before any request is spent
            folder.mkdir(parents=True, exist_ok=True)
            (folder / INDEX).touch()

    def save(self, path: str, query: Mapping[str, str], status: int, text: str) -> None:
        """Keep one reply, less any key. A web page is not kept, since it may name the user or her address."""
        if is_page(text):
            return
        request = {"path": path, "query": {name: value for name, value in query.items() if name != "api_key"}}
        name = hashlib.sha256(json.dumps(request).encode()).hexdigest()[:16]
        name += ".json" if text.lstrip().startswith(("{", "[")) else ".csv"
        line = json.dumps(request | {"status": status, "file": name, "day": date.today().isoformat()})
        with explaining_failure(self._folder):
            (self._folder / name).write_bytes(redact(text).encode())
            with (self._folder / INDEX).open("a", encoding="utf-8") as index:
                index.write(line + "\n")
