"""The web API gives the commands' answers, and refuses all else in JSON."""

import re

import pytest

from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.server.api_description import OF_A_MONITOR
from greenshoots.dashboard.server.app import create_app

from ...support.commands import run
from ...support.reference import ROOT

OWN = "/api/v1/monitors/ruritania"
OPTIONS = {
    "news": "from=2008-06-01&model=linear",
    "what-if": "set=jobs=-0.5&published=mood=40&phases=true",
    "score": "from=2008-01-01",
    "history": "plain=true",
    "replay": "from=2008-09-01&refit=year",
}


@pytest.fixture(scope="module")
def get(economy_folder):
    workspace = Workspace([economy_folder])
    client = create_app(workspace).server.test_client()

    def asking(path, **options):
        while (reply := client.get(path, **options)).status_code == 503:
            pass
        return reply

    yield asking
    workspace.background.stop()


@pytest.mark.parametrize("command", OF_A_MONITOR)
def test_each_answer_is_its_commands(get, economy_folder, command):
    query = "&".join(filter(None, ("as_of=2008-10-20", OPTIONS.get(command))))
    flags = [f"--{one.replace('_', '-', 1).removesuffix('=true')}" for one in query.split("&")]
    reply, fields = get(f"{OWN}/{command}?{query}"), OF_A_MONITOR[command].fields
    assert reply.text.strip() == run(command, economy_folder, *flags, *["--json"] * bool(fields)).out.strip()
    assert reply.json.keys() >= fields.keys() if fields else reply.mimetype == "text/csv"


def test_the_board_the_list_and_the_description(get, economy_folder):
    expected = run("board", economy_folder, "--as-of", "2008-10-20", "--json").json()
    assert get("/api/v1/board?monitor=ruritania&as_of=2008-10-20").json == expected
    assert get("/api/v1/monitors").json[0] == {"name": "ruritania", "title": "Ruritania"}
    assert {f"/monitors/{{name}}/{one}" for one in OF_A_MONITOR} < get("/api/v1/openapi.json").json["paths"].keys()


@pytest.mark.parametrize(
    ("path", "code", "said"),
    [
        ("/api/status", 404, "no such path"),
        ("/api", 404, "no such path"),
        (f"{OWN}/stats", 404, "Did you mean 'status'"),
        ("/api/v1/monitors/ruritanya/status", 404, "Did you mean 'ruritania'"),
        (f"{OWN}/status?as-of=2008-10-20", 400, "Did you mean 'as_of'"),
        (f"{OWN}/status?as_of=2008-02-30", 400, "2008-02-30"),
        (f"{OWN}/status?as_of=", 400, "one value"),
        (f"{OWN}/status?plain=perhaps", 400, "Choose from"),
        (f"{OWN}/status?model=linar", 400, "linear"),
        (f"{OWN}/what-if?set=jobs", 400, "not ID=VALUE"),
        ("/api/v1/monitors?all=1", 400, "takes none"),
    ],
)
def test_a_mistake_is_named(get, path, code, said):
    reply = get(path)
    assert (reply.status_code, said in reply.json["error"]) == (code, True)


def test_it_answers_only_to_its_own_names(get):
    assert get(f"{OWN}/status", headers={"Host": "example.org"}).status_code == 403


@pytest.mark.parametrize("path", ["/chart/gdp.csv", "/briefing.xlsx", "/world/table.csv"])
def test_a_download_refuses_what_it_does_not_know(get, path):
    reply = get(f"{path}?as-of=2008-10-20")
    assert (reply.status_code, "Give the day as 'day'" in reply.text) == (400, True)


def test_a_download_knows_whatever_a_page_reads():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "dashboard").rglob("*.py")]
    read = re.findall(
        r'view\.(?:get|choice|day)\("(\w+)"|(?:picker\(|choices\([\w.]+, )"[^"]+", "(\w+)"', "".join(sources)
    )
    names = {"".join(one) for one in read} - {"episode"}  # that list sets the day
    assert len(names) > 30
    View("", tuple((name, "x") for name in names)).checked()
