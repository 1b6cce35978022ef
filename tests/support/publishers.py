"""Every publisher on one loopback server, with the faults that real ones have."""

import json
import os
import random
import re
import select
import socket
import threading
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest

from greenshoots.data.sources import allowance, client

VARIABLES = ("FRED", "ALFRED", "EUROSTAT", "ECB", "NBB", "OECD", "BUNDESBANK", "IBGE", "BCB", "IPEA")
PREPARING = {"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Your request will be treated later."}}
_KEY = ["REF_AREA", "FREQ", "MEASURE", "UNIT_MEASURE", "ACTIVITY"]
_OECD_KEYS = {"DF_STES_REVISIONS": [*_KEY, "EDITION"], "DF_KEI": [*_KEY, "ADJUSTMENT", "TRANSFORMATION"]}


class Reply(Exception):  # noqa: N818
    """A status, a body and any headers, in place of the usual answer."""


CHALLENGE = (403, "<!DOCTYPE html><html><head><title>Just a moment...</title></head>", {"cf-mitigated": "challenge"})
INVALID_REQUEST = (200, '<?xml version="1.0"?>\n<!DOCTYPE html><html><title>Requisição inválida!</title></html>')


class Publishers(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.fred = {}  # code: [(observation day, vintage, value or None)]
        self.eurostat = {}  # dataset, or (dataset, geo): {period: value}
        self.nbb = {}  # period: value
        self.ecb = []  # (period, value or None, day)
        self.oecd = {"DF_STES_REVISIONS": {}, "DF_KEI": {}}  # flow: {whole key: {period: value}}
        self.bundesbank = {}  # key: {DD.MM.YYYY: {period: value}}
        self.brazil = {}  # table or code: {period: value}
        self.sidra_challenges = True
        self.recorded = {}  # a part of the address: the reply
        self.saved = {}  # see `replay`
        self.faults = []  # one is spent on each request: a status, a Reply, a word that do_GET knows, or None
        self.retry_after = "7"
        self.page_rows = 100_000
        self.alfred_label = lambda day: day  # the day that a column is really of
        self.requests, self.waits = [], []
        self.clock = 0.0  # runs only while the client sleeps
        self.oecd_times, self.refused = [], 0

    def sleep(self, seconds):
        self.waits.append(seconds)
        self.clock += seconds

    def replay(self, folder):
        """Answer the requests that `refresh --check --save` made as they were answered then."""
        for line in map(json.loads, (folder / "requests.jsonl").read_text().splitlines()):
            self.saved[_request(f"/{line['path']}", line["query"])] = line["status"], folder / line["file"]

    def answer(self, path, query):
        last = path.rpartition("/")[2]
        if saved := self.saved.get(_request(path, query)):
            raise Reply(saved[0], saved[1].read_bytes().decode())
        for part, reply in self.recorded.items():
            if part in f"{path}?{query}":
                return reply
        if "OECD.SDD.STES," in path:
            return self._oecd(re.search(r"@(\w+)", path)[1], last, query)
        if "/BBKRT/" in path:
            return self._bundesbank(last)
        if match := re.search(r"/(?:values/t|agregados)/(\d+)/|bcdata\.sgs\.(\d+)/|SERCODIGO='(\w+)'", path):
            if "/values/" in path and self.sidra_challenges:
                raise Reply(*CHALLENGE)
            if "/agregados/" in path and query.get("view") != "flat":
                return json.dumps([{"id": last, "resultados": []}])
            return self._brazil(match)
        if "/fred/" in path:
            return self._fred(last, query)
        if last == "alfredgraph.csv":
            return self._alfred(query)
        if "/statistics/" in path:
            figures = self.eurostat.get((last, query["geo"])) or self.eurostat[last]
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
        code, asked = query["id"].split(",")[0], query["vintage_date"].split(",")
        assert len(asked) <= 12
        days = [str(self.alfred_label(date.fromisoformat(day))) for day in asked]
        log = sorted(self.fred[code], key=lambda row: row[1])
        views = [{when: value for when, vintage, value in log if vintage <= day} for day in days]
        header = ["observation_date", *(f"{code}_{day.replace('-', '')}" for day in days)]
        return _csv(
            [header, *([when, *(view.get(when) or "" for view in views)] for when in sorted(set().union(*views)))]
        )

    def _oecd(self, flow, key, query):
        """Sixty an hour and fifteen a minute; any combination of the codes; rows in no order."""
        recent = [self.clock - moment for moment in self.oecd_times]
        if sum(age < 3600 for age in recent) >= 60 or sum(age < 60 for age in recent) >= 15:
            self.refused += 1
            raise Reply(429, "You have exceeded the number of requests currently permitted", {"Retry-After": "0"})
        self.oecd_times.append(self.clock)
        asked = [set(part.split("+")) for part in key.split(".")]
        if len(asked) != len(_OECD_KEYS[flow]):
            raise Reply(422, "")
        if "lastNObservations" in query or len(key) > 260:
            raise Reply(413, "")
        rows = [
            (f"OECD.SDD.STES:{flow}(4.0)", *codes, period.replace("Q", "-Q"), value, "A", 0, 2, "")
            for codes, figures in self.oecd[flow].items()
            if all(code in part or part == {""} for code, part in zip(codes, asked, strict=True))
            for period, value in figures.items()
            if period >= query.get("startPeriod", "")
        ]
        if not rows:
            raise Reply(404, "NoRecordsFound")
        random.Random(0).shuffle(rows)
        notes = ("OBS_STATUS", "UNIT_MULT", "DECIMALS", "BASE_PER")
        return _csv([("DATAFLOW", *_OECD_KEYS[flow], "TIME_PERIOD", "OBS_VALUE", *notes), *rows])

    def _bundesbank(self, key):
        columns = self.bundesbank[key]
        top = [["\ufeff", *columns], [""] * (len(columns) + 1), ["Decimals", *["2"] * len(columns)]]
        periods = sorted(set().union(*columns.values()))
        return _csv([*top, *([p.replace("Q", "-Q"), *(one.get(p, "") for one in columns.values())] for p in periods)])

    def _brazil(self, match):
        table, number, code = match.groups()
        figures = self.brazil[table or number or code]
        if number:
            return json.dumps([{"data": f"01/{p[5:]}/{p[:4]}", "valor": str(v)} for p, v in figures.items()])
        if code:
            return json.dumps(
                {"value": [{"VALDATA": f"{p}-01T00:00:00-03:00", "VALVALOR": v} for p, v in figures.items()]}
            )
        when, what = ("D2C", "D3C") if "agregados" in match[0] else ("D3C", "D2C")
        period = "Trimestre (Código)" if "Q" in min(figures) else "Mês (Código)"
        rows = [("Valor", "Brasil (Código)", period, "Variável (Código)")]
        rows += [(str(v), "1", p.replace("-", "").replace("Q", "0"), "12607") for p, v in figures.items()]
        return json.dumps([dict(sorted(zip(("V", "D1C", when, what), row, strict=True))) for row in rows])


def _request(path, query):
    return path, frozenset(pair for pair in query.items() if pair[0] != "api_key")


def _csv(rows):
    return "".join(",".join(map(str, row)) + "\r\n" for row in rows)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address, server = urlsplit(self.path), self.server
        server.requests.append(self.path)
        fault = server.faults.pop(0) if server.faults else None
        headers = {"Retry-After": server.retry_after} if fault == 429 else {}
        try:
            if isinstance(fault, Reply):
                raise fault
            status, body = 200, server.answer(unquote(address.path), dict(parse_qsl(address.query))).encode()
        except Reply as reply:
            status, body = reply.args[0], reply.args[1].encode()
            headers.update(*reply.args[2:])
        except KeyError:
            status, body = 400, json.dumps({"error_message": f"No such series at {self.path}"}).encode()
        if fault == "hang up":
            return
        if fault == "stall":
            self.rfile.read()  # until the client gives up
            return
        lines = body.splitlines(keepends=True)
        sent = {
            "empty": b"",
            "cut": body[:-4],
            "broken": body[:-4],
            "last line": b"".join(lines[:-1]),
            "last tenth": b"".join(lines[: len(lines) * 9 // 10]),
        }.get(fault, body)
        self.send_response(fault if isinstance(fault, int) else status)
        self.send_header("Content-Length", len(body if fault == "broken" else sent))
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(sent)

    def do_CONNECT(self):
        """As a proxy, it refuses with the next fault, or opens a tunnel to a port of this machine."""
        self.server.requests.append(self.path)
        if self.server.faults:
            self.send_error(self.server.faults.pop(0))
            return
        with socket.create_connection(("127.0.0.1", int(self.path.rpartition(":")[2]))) as far, suppress(OSError):
            self.send_response(200)
            self.end_headers()
            other = {self.connection: far, far: self.connection}
            while (ready := select.select(list(other), [], [], 10)[0]) and (chunk := ready[0].recv(2**16)):
                other[ready[0]].sendall(chunk)

    def log_message(self, *_):
        pass


@contextmanager
def mock_publishers(monkeypatch):
    """A server in place of every publisher, and a clock that does not make anyone wait."""
    with Publishers() as server:
        for name in VARIABLES:
            monkeypatch.setenv(f"GREENSHOOTS_{name}_URL", f"http://127.0.0.1:{server.server_port}")
        for name in [name for name in os.environ if name.lower().endswith("_proxy") or name == "FRED_API_KEY"]:
            monkeypatch.delenv(name)
        monkeypatch.setattr(client, "sleep", server.sleep)
        monkeypatch.setattr(allowance, "time", lambda: server.clock)
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture(autouse=True)
def publishers(monkeypatch, new_home):
    """Import it into a test module, and none of that module's requests can leave the machine."""
    new_home()
    with mock_publishers(monkeypatch) as server:
        yield server
