import shutil
from datetime import date
from urllib.parse import parse_qsl

import pandas as pd
import pytest

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.server.access import Access
from greenshoots.dashboard.server.app import create_app
from greenshoots.data.store import plan_import
from greenshoots.model import MonitorError

SECRET = "a long enough secret"
TYPED = "?typed_series=jobs&typed_period=2012-06&typed_value=0.3&vintage=2012-07-10"


@pytest.fixture
def folder(economy_folder, tmp_path):
    return shutil.copytree(economy_folder, tmp_path / "ruritania")


def press(client, action, headers=None, **form):
    """What the browser sends when a button is pressed."""
    callback = next(one for one in client.get("/_dash-dependencies").json if "action" in one["inputs"][0]["id"])
    boxes = [{"id": {"form": name}, "property": "value", "value": value} for name, value in form.items()]
    body = {
        "output": callback["output"],
        "outputs": [],
        "inputs": [[{"id": {"action": action}, "property": "n_clicks", "value": 1}]],
        "state": [boxes, {"id": "address", "property": "data", "value": {"page": "data", "search": TYPED}}],
        "changedPropIds": [f'{{"action":"{action}"}}.n_clicks'],
    }
    return client.post("/_dash-update-component", json=body, headers=headers)


def edits(folder, client, headers=None):
    before = (folder / "vintages.csv").read_text()
    rows = pd.DataFrame([("jobs", "2012-06", "", 0.3)], columns=["series", "period", "vintage", "value"])
    previewed = plan_import(folder, rows, vintage=date(2012, 7, 10)).digest
    press(client, f"import:{previewed}", headers, **dict(parse_qsl(TYPED[1:])))
    return (folder / "vintages.csv").read_text() != before


def client_of(folder, *access):
    return create_app(Workspace([folder]), Access(*access)).server.test_client()


def test_on_loopback_the_user_may_edit_and_other_pages_may_not(folder):
    client = client_of(folder)
    assert client.get("/", headers={"Host": "elsewhere.example"}).status_code == 403
    for headers in (
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://localhost:9"},
        {"X-Forwarded-For": "x"},
    ):
        assert not edits(folder, client, headers)
    assert edits(folder, client, {"Origin": "http://localhost"})


@pytest.mark.parametrize("access", [("0.0.0.0",), ("127.0.0.1", ("cycle.example",))])
def test_a_shared_server_is_read_only(folder, access):
    client = client_of(folder, *access)
    assert client.get("/healthz").status_code == 200
    assert "not this server" in press(client, "unlock", secret="").text
    assert not edits(folder, client)


def test_the_secret_switches_editing_on_for_one_browser(folder):
    server = create_app(Workspace([folder]), Access("0.0.0.0", (), SECRET)).server
    editor, other = server.test_client(), server.test_client()
    press(other, "unlock", secret="a wrong guess")
    press(editor, "unlock", secret=SECRET)
    assert not edits(folder, other)
    assert edits(folder, editor)


def test_a_short_secret_is_refused():
    with pytest.raises(MonitorError, match="too short"):
        Access(secret="1234")
