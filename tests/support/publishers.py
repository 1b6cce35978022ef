"""Every publisher on one loopback server, with the faults that real ones have."""

import json
import os
import threading
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from greenshoots.data.sources import client


class Publishers(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.fred = {}  # code: [(observation day, vintage, value or None)]
        self.eurostat = {}  # dataset: {period: value}
        self.nbb = {}  # period: value
        self.ecb = []  # (period, value or None, day)
        self.faults = []  # one is spent on each request: a status, a word that do_GET knows, or None
        self.retry_after = "7"
        self.page_rows = 100_000
        self.requests, self.waits = [], []

    def answer(self, path, query):
        last = path.rpartition("/")[2]
        if "/fred/" in path:
            return self._fred(last, query)
        if last == "alfredgraph.csv":
            return self._alfred(query)
        if "/statistics/" in path:
            figures = self.eurostat[last]
            time = {"category": {"index": {period: k for k, period in enumerate(figures)}}}
            shape = {"id": ["geo", "time"], "size": [1, len(figures)], "dimension": {"time": time}}
            return json.dumps(shape | {"value": dict(enumerate(figures.values()))})
        if "/BE2," in path:
            return _csv([("TIME_PERIOD", "OBS_VALUE"), *self.nbb.items()])
        if "includeHistory" not in query:
            current = {period: value for period, value, _ in self.ecb}
            return _csv([("TIME_PERIOD", "OBS_VALUE"), *(row for row in current.items() if row[1] is not None)])
        log = [
            (period, "", "Delete", "", f"{day}T15:30:00.000+01:00")
            if value is None
            else (period, value, "Replace", f"{day}T15:30:00.000+01:00", "")
            for period, value, day in self.ecb
        ]
        return _csv([("TIME_PERIOD", "OBS_VALUE", "ACTION", "VALID_FROM", "VALID_TO"), *log])

    def _fred(self, what, query):
        log = sorted(self.fred[query["series_id"]], key=lambda row: row[:2])
        key, entries = "vintage_dates", sorted({vintage for _, vintage, _ in log})
        if what == "observations":
            key, entries = what, []
            for (day, start, value), following in zip(log, [*log[1:], ("",)], strict=True):
                end = str(date.fromisoformat(following[1]) - timedelta(1)) if following[0] == day else "9999-12-31"
                start, end = max(start, query["realtime_start"]), min(end, query["realtime_end"])
                if value is not None and start <= end:
                    entries.append({"date": day, "realtime_start": start, "realtime_end": end, "value": str(value)})
        offset = int(query["offset"])
        return json.dumps({"count": len(entries), "offset": offset, key: entries[offset : offset + self.page_rows]})

    def _alfred(self, query):
        code, days = query["id"].split(",")[0], query["vintage_date"].split(",")
        log = sorted(self.fred[code], key=lambda row: row[1])
        views = [{when: value for when, vintage, value in log if vintage <= day} for day in days]
        header = ["observation_date", *(f"{code}_{day.replace('-', '')}" for day in days)]
        return _csv([header, *([when, *(view.get(when) or "" for view in views)] for when in sorted(views[-1]))])


def _csv(rows):
    return "".join(",".join(map(str, row)) + "\r\n" for row in rows)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address, server = urlsplit(self.path), self.server
        server.requests.append(self.path)
        fault = server.faults.pop(0) if server.faults else None
        try:
            status, body = 200, server.answer(address.path, dict(parse_qsl(address.query))).encode()
        except KeyError:
            status, body = 400, json.dumps({"error_message": f"No such series at {self.path}"}).encode()
        if fault == "hang up":
            return
        if fault == "stall":
            self.rfile.read()  # until the client gives up
            return
        lines = body.splitlines(keepends=True)
        sent = {"empty": b"", "cut": body[:-4], "broken": body[:-4], "last line": b"".join(lines[:-1])}.get(fault, body)
        self.send_response(fault if isinstance(fault, int) else status)
        self.send_header("Content-Length", len(body if fault == "broken" else sent))
        if fault == 429:
            self.send_header("Retry-After", server.retry_after)
        self.end_headers()
        self.wfile.write(sent)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def publishers(monkeypatch, new_home):
    """Import it into a test module, and none of that module's requests can leave the machine."""
    new_home()
    with Publishers() as server:
        for name in ("FRED", "ALFRED", "EUROSTAT", "ECB", "NBB"):
            monkeypatch.setenv(f"GREENSHOOTS_{name}_URL", f"http://127.0.0.1:{server.server_port}")
        for name in [name for name in os.environ if name.lower().endswith("_proxy") or name == "FRED_API_KEY"]:
            monkeypatch.delenv(name)
        monkeypatch.setattr(client, "sleep", server.waits.append)
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield server
        server.shutdown()
