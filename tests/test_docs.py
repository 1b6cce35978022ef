"""Every example in the manual runs, and its links lead somewhere.

A page's blocks run in order in one empty folder. An unknown kind of block, or an unknown program, is a failure.
"""

import os
import re
import shlex
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from datetime import date
from importlib import import_module
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np
import pandas as pd
import pytest

from greenshoots.data import catalogue
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.folders import BUNDLED

from .support.commands import run
from .support.offices import NOW, stock, stock_bundled
from .support.publishers import publishers as publishers
from .support.reference import ROOT
from .support.server import serving

PAGES = [path.relative_to(ROOT).as_posix() for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))]
_BLOCK = re.compile(r"^```(\w*) ?(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
_FEW_DRAWS = {"stacked": "draws=100,chains=2", "two-cycle": "draws=80,chains=2"}
_PHASE_CHANGED = 10


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def shortened(arguments):
    """The same command with less work. Of two values for one option, the later counts."""
    arguments = list(arguments)
    if "--model" in arguments:
        place = arguments.index("--model") + 1
        name, _, options = arguments[place].partition(":")
        if name in _FEW_DRAWS:
            arguments[place] = f"{name}:{options},{_FEW_DRAWS[name]}"
    if "every" in arguments and arguments[0] in ("replay", "score"):
        arguments += ["--to", "2007-02-15"]  # the first days: a phase needs every day of the years before it
    if "--scheduler" in arguments:
        arguments += ["--to", "2020-03-31", "--model", "switching"]  # each worker would compile a sampler
    return arguments


def without(arguments, option):
    """The arguments less an option and its value, and that value."""
    if option not in arguments:
        return arguments, None
    place = arguments.index(option)
    return arguments[:place] + arguments[place + 2 :], arguments[place + 1]


def get(address, headers=None):
    """The status, once the server has stopped saying that it is at work."""
    while True:
        try:
            with build_opener(ProxyHandler({})).open(Request(address, headers=headers or {}), timeout=60) as reply:
                return reply.status
        except HTTPError as error:
            error.close()
            if error.code != 503 or "Retry-After" not in error.headers:
                raise


class Reader:
    """Someone who follows one page. There is a method for each kind of block, and one for each program."""

    def __init__(self, request, running):
        self._fixture, self._running = request.getfixturevalue, running
        self._output = self._scheduler = None
        self._servers = {}  # by the port that the page gives

    def follow(self, language, path, body):
        assert hasattr(self, f"block_{language}"), f"No test runs a block marked '{language}':\n{body}"
        getattr(self, f"block_{language}")(body, *path.split())

    def block_python(self, body):
        exec(body, {})

    def block_text(self, body):
        assert self._output == body

    def block_csv(self, body, path):
        weeks = ["--frequency", "weekly"] * path.startswith("weeks/")
        assert len(run("read", self._write(body, path), *weeks).csv()) == len(body.splitlines()) - 1

    def block_toml(self, body, path):
        assert read_definition(self._write(body, path)).series

    def block_sh(self, body):
        for line in body.splitlines():
            self._command(line)

    def block_cron(self, body):
        for line in body.splitlines():
            *schedule, script = line.split(maxsplit=5)
            assert all(re.fullmatch(r"[\d*,/-]+", field) for field in schedule), line
            subprocess.run(["sh", "-n", "-c", script], check=True)
            for command in re.split(r";|&&", script.replace(">/dev/null", "")):
                if command.strip() != f"[ $? -eq {_PHASE_CHANGED} ]":
                    self._command(command)

    def block_r(self, body):
        """The language is not run here. Each address that it asks must answer."""
        addresses = re.findall(r"http://127\.0\.0\.1:(\d+)/([^\s\"]+)", body)
        assert addresses
        for port, path in addresses:
            assert get(self._servers[port][0] + path) == 200

    block_powerquery = block_r

    def program_curl(self, arguments):
        self.block_r(arguments[-1])

    def block_nginx(self, body):
        """What the proxy would send reaches the server that the page started."""
        location = re.search(r"^location (\S+) \{$", body, re.MULTILINE)[1]
        address, name = self._servers[re.search(r"proxy_pass http://127\.0\.0\.1:(\d+);", body)[1]]
        values = {"$host": name, "$remote_addr": "127.0.0.1"}
        headers = {header: values[value] for header, value in re.findall(r"proxy_set_header (\S+) (\S+);", body)}
        assert address.endswith(location)
        assert get(address, headers) == 200

    def _write(self, body, path):
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text(body, encoding="utf-8")
        return Path(path)

    def _command(self, line):
        words = shlex.split(line.removesuffix("&"), comments=True)
        if words[0].startswith("GREENSHOOTS_HOME="):
            del words[0]  # the test has a home of its own
        if "$EURO" in words:
            words[words.index("$EURO")] = str(self._fixture("reference") / "monitors" / "euro-area-2007-2012")
        assert hasattr(self, f"program_{words[0]}"), f"No test runs this command: {line}"
        getattr(self, f"program_{words[0]}")(words[1:])

    def program_greenshoots(self, arguments):
        if arguments[:1] in ([], ["serve"]):
            self._serve(arguments[1:])
            return
        if arguments[0] == "reproduce":
            arguments[1] = run("record", "us", "--json").json()[-1]["id"]  # that of the page's own export
        if arguments[0] in ("add", "refresh", "watch"):
            for name in (word for word in arguments[1:] if not word.startswith("--")):
                publish(self._fixture("publishers"), name)
        for name in set(arguments) & FILES.keys():
            FILES[name](Path(name), self._fixture("economy"))
        outcome = run(*shortened(map(self._on_our_port, arguments)))
        assert outcome.code in ((0, _PHASE_CHANGED) if "--signal-change" in arguments else (0,)), outcome.err
        assert outcome.out or "Took note" in outcome.err or Path(without(arguments, "--out")[1]).stat().st_size
        self._output = outcome.out

    def _serve(self, arguments):
        arguments, port = without(arguments, "--port")
        address = self._running.enter_context(serving(*arguments))
        assert get(f"{address}healthz") == 200
        self._servers[port] = address, without(arguments, "--allow-host")[1]

    def program_python(self, arguments):
        """The set-up script hands its arguments to the command line; tests/test_start.py covers the rest."""
        assert (ROOT / arguments[0]).samefile(ROOT / "start.py")
        self.program_greenshoots(arguments[1:])

    def program_make(self, arguments):
        subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True, capture_output=True)
        if arguments[0] == "benchmark":
            assert set(arguments[1].removeprefix("ARGS=").split()) <= benchmarks()

    def program_pip(self, arguments):
        """The packaging tests install the project; here, what is asked for must exist."""
        extra = re.fullmatch(r"install \.(?:\[(\w+)\])?", " ".join(arguments))[1]
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        assert "greenshoots" in project["scripts"]
        assert extra is None or extra in project["optional-dependencies"]

    def program_dask(self, arguments):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        if arguments[0] == "scheduler":
            with socket.create_server(("127.0.0.1", 0)) as free:
                self._scheduler = free.getsockname()[1]
            options += ["--port", str(self._scheduler)]
        line = [sys.executable, "-m", "dask", *map(self._on_our_port, arguments), *options]
        process = self._running.enter_context(subprocess.Popen(line, stderr=subprocess.PIPE, text=True))
        self._running.callback(process.communicate, timeout=60)
        self._running.callback(process.terminate)
        ready = "Scheduler at" if arguments[0] == "scheduler" else "Registered to"
        assert any(ready in logged for logged in process.stderr), line

    def _on_our_port(self, word):
        if not word.startswith("tcp://"):
            return word
        assert (word, bool(self._scheduler)) == ("tcp://127.0.0.1:8786", True), "not the scheduler that the page starts"
        return f"tcp://127.0.0.1:{self._scheduler}"


def benchmarks():
    """Their names, from the modules that the benchmark command gathers."""
    names = set()
    for path in (ROOT / "tests" / "benchmarks").glob("[a-z]*.py"):
        names |= set(getattr(import_module(f".benchmarks.{path.stem}", __package__), "BENCHMARKS", ()))
    return names


def own_sheet(path, economy):
    rows = economy.only("gdp", "output", "jobs", "sales").rows.dropna().sort_values("vintage")
    rows.groupby(["period", "series"])["value"].last().reset_index().to_excel(path, index=False)


def one_release(path, _):
    path.write_text("month,payrolls\n2026-02,158500\n", encoding="utf-8")


FILES = {"figures.xlsx": own_sheet, "release.csv": one_release}  # those that examples name without showing them


def publish(server, monitor):
    """Have the mock publishers release today each of a monitor's series: its own figures, or made-up ones."""
    if not (economy := catalogue.find(monitor)).bundled:
        stock(server, [economy], [NOW - 2, NOW - 1], NOW - 60)
        return
    if monitor == "brazil":
        stock_bundled(server, economy)
        return
    rows, rng = pd.read_csv(BUNDLED / monitor / "vintages.csv"), np.random.default_rng(0)
    for series in read_definition(BUNDLED / monitor / "monitor.toml").series:
        publisher, _, code = (series.source or "").partition(":")
        figures = rows[rows["series"] == series.id].groupby("period")["value"].last().to_dict()
        if not figures:
            periods = pd.period_range(end=date.today(), periods=61, freq=series.frequency[0].upper())[:-1]
            levels = (100 + rng.normal(size=len(periods)).cumsum()).round(1).tolist()
            figures = {str(period).replace("Q", "-Q"): level for period, level in zip(periods, levels, strict=True)}
        if publisher == "alfred":
            today = date.today().isoformat()
            server.fred[code] = [(f"{pd.Period(when).start_time:%F}", today, value) for when, value in figures.items()]
        elif publisher == "eurostat":
            server.eurostat[code.partition("?")[0]] = figures
        elif publisher == "nbb":
            server.nbb = figures


@pytest.mark.parametrize("page", [page for page in PAGES if _BLOCK.search(text_of(page))])
def test_examples_run(page, request, tmp_path, monkeypatch, shared_home):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FRED_API_KEY", "key")
    # Each page has its own monitors, but fits are shared.
    (shared_home / "cache").mkdir(exist_ok=True)
    (Path(os.environ["GREENSHOOTS_HOME"]) / "cache").symlink_to(shared_home / "cache")
    with ExitStack() as running:
        reader = Reader(request, running)
        for block in _BLOCK.findall(text_of(page)):
            reader.follow(*block)


@pytest.mark.parametrize("page", PAGES)
def test_no_block_is_overlooked(page):
    assert not re.search(r"```|~~~|\n\n {4}\S", _BLOCK.sub("", text_of(page)))


@pytest.mark.parametrize("block", [("console", "", "$ ls\n"), ("", "", "greenshoots\n"), ("sh", "", "ls\n")])
def test_an_example_that_cannot_be_run_fails(block, request):
    with pytest.raises(AssertionError, match="No test runs"):
        Reader(request, None).follow(*block)


def links(page):
    """The file and the anchor of each link within the project."""
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        yield ((ROOT / page).parent / (target or Path(page).name)).resolve(), anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_page_is_in_a_table_of_contents():
    listed = {path for page in PAGES if page.endswith("README.md") for path, _ in links(page)}
    assert [page for page in PAGES[1:] if (ROOT / page).resolve() not in listed] == []


def test_paths_that_are_named_exist():
    """Those of pages, in the code; and those of code, in the pages."""
    sources = [path for top in ("data", "model", "dashboard", "tests") for path in (ROOT / top).rglob("*.py")]
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    named = re.findall(r"\bdocs/[\w/-]+\.md", code)
    named += re.findall(r"`((?:data|model|dashboard|assets|tests)/[\w/.]*)`", "".join(map(text_of, PAGES)))
    assert [name for name in named if not (ROOT / name).exists()] == []
