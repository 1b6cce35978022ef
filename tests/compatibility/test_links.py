"""Links saved from the first release open the same view: add to this file, and never change what is in it."""

import io
import json
from urllib.parse import urlencode

import pandas as pd
import pytest

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.server.app import create_app
from greenshoots.model import Monitor

AS_OF = "economy=ruritania&day=2010-08-20"
BOX = "rows_from=2008-03-01&rows_to=2009-02-01&months_from=2008-01-05&months_to=2008-12-20"


@pytest.fixture(scope="module")
def client(economy_folder):
    return create_app(Workspace([economy_folder])).server.test_client()


def components(tree):
    """The properties of every component in a page, in order."""
    if isinstance(tree, list):
        return [found for child in tree for found in components(child)]
    return [tree["props"], *components(tree["props"].get("children"))] if isinstance(tree, dict) else []


def opened(client, link):
    """The page that the browser is sent for a link."""
    page, _, search = link.partition("?")
    assert client.get(f"/{link}").status_code == 200
    outputs = [{"id": name, "property": "children"} for name in ("pages", "controls", "page")]
    request = {
        "output": "..pages.children...controls.children...page.children..",
        "outputs": outputs,
        "inputs": [{"id": "address", "property": "data", "value": {"page": page, "search": f"?{search}"}}],
        "changedPropIds": ["address.data"],
    }
    while True:
        parts = components(client.post("/_dash-update-component", json=request).json["response"]["page"]["children"])
        if parts[0].get("className") != "waiting":
            assert [part for part in parts if part.get("role") == "alert"] == []
            return parts


def numbers(client, chart, search):
    while (reply := client.get(f"/chart/{chart}.csv?{search}")).status_code == 503:
        pass
    assert reply.status_code == 200, reply.text
    return pd.read_csv(io.BytesIO(reply.data), index_col=0).drop(columns="source")


@pytest.mark.parametrize(
    ("link", "chosen", "words"),
    [
        ("?{}&span=3&form=monthly&overlay=jobs", {"3 years", "Monthly"}, ["August 2010", "Correlation with Jobs"]),
        ("?{}&model=linear&form=index", {"Cumulated"}, ["Linear factor model"]),
        ("?{}&model=univariate:series=sales&method=plain&refit=year", set(), ["model on Sales, plain"]),
        ("real-time?{}&zoom=2", {"2 years"}, ["Each row is one release day"]),
        ("real-time?{}&zoom=35", {"35 years"}, ["Each row is one release day"]),
        ("real-time?{}&" + BOX, set(), ["Each row is one release day"]),
        ("news?{}&since=2010-07-20", {"Month"}, ["20 July 2010 and 20 August 2010"]),
        ("what-if?{}&set.jobs=-0.3&focus=mood&compare=2009-01-15&linear=off", set(), ["Mood", "As of 15 Jan 2009"]),
        ("indicators?{}&span=10&revised=sales&from=0", {"10 years"}, ["Sales"]),
        ("models?{}&sample=recession&release=final", {"Recessions", "Against the latest figure"}, []),
        ("briefing?{}&chart.gdp=off&chart.heatmap=zoom%3D2&chart.news=since%3D2010-01-05", set(), ["5 January 2010"]),
        ("data?{}&typed_series=jobs", set(), ["Jobs"]),
    ],
)
def test_a_page_opens_with_the_link_s_choices(client, link, chosen, words):
    parts = opened(client, link.format(AS_OF))
    assert chosen <= {part["children"] for part in parts if part.get("aria-current") == "true"}
    assert [text for text in words if text not in json.dumps(parts, ensure_ascii=False)] == []


@pytest.mark.parametrize(
    ("search", "first_day", "last_day", "first_month"),
    [
        ("", "2007-01-01", "2010-08-10", "2006-01"),
        ("zoom=all", "2007-01-01", "2010-08-10", "2006-01"),
        ("zoom=2", "2008-08-10", "2010-08-10", "2007-08"),
        ("zoom=0.5", "2010-02-10", "2010-08-10", "2009-02"),
        (f"zoom=0.5&{BOX}", "2008-02-24", "2009-01-26", "2008-01"),
    ],
)
def test_the_heatmap_and_the_line_cover_the_same_days_as_before(client, search, first_day, last_day, first_month):
    heatmap, line = (numbers(client, chart, f"{AS_OF}&{search}") for chart in ("heatmap", "real-time"))
    assert (heatmap.index[0], heatmap.index[-1], heatmap.columns[0]) == (first_day, last_day, first_month)
    assert line.index.tolist() == heatmap.index.tolist()


def test_a_scenario_s_values_are_still_after_the_transform(client, economy_folder):
    values = {"output": -1.5, "jobs": -0.3}
    search = urlencode({f"set.{name}": value for name, value in values.items()})
    factor = numbers(client, "scenario-factor", f"{AS_OF}&{search}")["scenario"]
    expected = Monitor.open(economy_folder).as_of("2010-08-20").what_if(values).factor
    assert factor["2010-08"] == pytest.approx(expected["2010-08"], abs=1e-4)


@pytest.mark.parametrize(
    "chart", ["probability", "factor", "gdp", "news", "gdp-news", "response", "gdp-response", "indicator", "revisions"]
)
def test_charts_download_from_the_same_addresses(client, chart):
    assert len(numbers(client, chart, f"{AS_OF}&item={'jobs' * (chart == 'indicator')}&revised=jobs")) > 1
