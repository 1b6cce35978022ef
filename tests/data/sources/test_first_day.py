"""What a refresh meets on a real network, and from services that do not answer quite as asked."""

import json
import os
import ssl
import threading
from datetime import date, timedelta

import pytest
import trustme

from greenshoots.data import catalogue
from greenshoots.data.sources import check_sources, client, refresh
from greenshoots.data.sources.checking import EVERY_ADAPTER
from greenshoots.data.support.folders import saved_folder

from ...support.commands import run
from ...support.offices import NOW, publish, stock, truth
from ...support.publishers import PREPARING, Publishers, Reply
from ...support.publishers import publishers as publishers
from ..store.test_imports import LEVELS, OUTPUT, pseudo_monitor, view
from .test_refresh import EUROSTAT, RELEASES, empty_monitor
from .test_refresh import stocked as stocked

TODAY = date.today()
BLOCK_PAGE = "\n<!DOCTYPE html><html><head><title>Access\x1b denied &amp; logged</title></head></html>"


def several(folder, source, count=6):
    return empty_monitor(folder, *(OUTPUT | {"id": f"s{k}", "source": source} for k in range(count)))


@pytest.mark.parametrize(
    ("label", "late"),
    [
        pytest.param(lambda day: min(day, TODAY - timedelta(1)), 0, id="ahead of St. Louis"),
        pytest.param(lambda day: day - timedelta(1), 0, id="a day early"),
        pytest.param(lambda day: day - timedelta(day.toordinal() % 3), 2, id="up to two days early"),
    ],
)
def test_alfreds_columns_are_dated_by_their_headings(tmp_path, publishers, label, late):
    publishers.alfred_label = label
    days = [TODAY - timedelta(back) for back in (200, 101, 30)]
    publishers.fred["INDPRO"] += [(f"2010-0{k}-01", str(day), 66.0 + k) for k, day in enumerate(days, start=2)]
    folder = empty_monitor(tmp_path, OUTPUT)
    assert not refresh(folder).failed
    assert len(publishers.requests) <= 10
    for k, day in enumerate(days, start=2):
        assert f"2010-0{k}" not in view(folder, str(day - timedelta(1)))
        assert f"2010-0{k}" in view(folder, str(day + timedelta(late)))
    assert [(again.added, again.failed) for again in (refresh(folder), refresh(folder))] == [(0, ())] * 2


def test_an_early_heading_does_not_move_the_first_vintage_back_at_each_refresh(tmp_path, publishers):
    publishers.alfred_label = lambda day: day - timedelta(1)
    publishers.fred["INDPRO"] = [(f"{period}-01", "2010-01-04", value / 2) for period, value in LEVELS.items()]
    folder = pseudo_monitor(tmp_path)
    assert [refresh(folder).added for _ in range(2)] == [len(LEVELS), 0]


def test_the_search_ends_when_every_day_gets_the_same_two_columns(tmp_path, publishers):
    publishers.fred["INDPRO"].append(("2010-02-01", str(TODAY - timedelta(9)), 66.8))
    publishers.alfred_label = lambda day: TODAY if day == TODAY else TODAY - timedelta(300)
    assert not refresh(empty_monitor(tmp_path, OUTPUT)).failed
    assert len(publishers.requests) <= 24


def test_without_a_key_true_vintages_go_back_a_year_and_further_on_request(tmp_path, publishers, economy):
    days = {back: TODAY - timedelta(back) for back in (500, 200)}
    periods = {back: f"{day - timedelta(45):%Y-%m}" for back, day in days.items()}
    stored = {
        period: 100.0 + k % 5 for k, period in enumerate(f"{TODAY - timedelta(31 * n):%Y-%m}" for n in range(80, 2, -1))
    }
    stored = dict(sorted((stored | dict.fromkeys(periods.values(), 102.0)).items()))
    folder = empty_monitor(tmp_path, OUTPUT)
    (folder / "vintages.csv").write_text(
        "series,period,vintage,value\n" + "".join(f"ip,{p},,{v}\n" for p, v in stored.items())
    )
    released = {p: date.fromisoformat(f"{p}-01") + timedelta(44) for p in stored}
    publishers.fred["INDPRO"] = [(f"{p}-01", str(released[p]), v) for p, v in stored.items()]
    publishers.fred["INDPRO"] += [
        (f"{periods[back]}-01", str(day + timedelta(31)), 102.5) for back, day in days.items()
    ]

    def revised(back):
        return [view(folder, str(days[back] + timedelta(k)))[periods[back]] for k in (30, 31)]

    first = run("refresh", folder)
    assert ("Note: Without FRED_API_KEY" in first.err, revised(200), revised(500)) == (True, [102, 102.5], [102, 102])
    assert run("refresh", folder, "--since", TODAY - timedelta(600)).code == 0
    assert (revised(200), revised(500)) == ([102, 102.5], [102, 102.5])


def test_a_publisher_that_fails_every_series_alike_is_soon_left_alone(tmp_path, publishers):
    publishers.faults = ["cut"] * 100
    failed = run("refresh", several(tmp_path, "alfred:INDPRO", 19))
    assert (failed.code, failed.err.count("Error:"), len(publishers.requests)) == (3, 1, client.ATTEMPTS + 2)


def test_one_series_that_always_fails_costs_the_others_nothing(tmp_path, publishers):
    publishers.faults = [500] * client.ATTEMPTS + [None, 500, None]
    assert [one.id for one in refresh(several(tmp_path, EUROSTAT)).failed] == ["s0"]


def test_a_wrong_key_is_said_once(tmp_path, publishers, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", "wrong")
    publishers.faults = [Reply(400, json.dumps({"error_message": "The value for variable api_key is not registered."}))]
    [cause] = refresh(several(tmp_path, "fred:INDPRO")).causes
    assert (cause.endswith("Check FRED_API_KEY."), len(publishers.requests)) == (True, 1)


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (Reply(200, BLOCK_PAGE), '"Access denied & logged"'),
        (Reply(403, BLOCK_PAGE), "is blocking it. Ask for 127.0.0.1 to be allowed"),
        (Reply(407, BLOCK_PAGE), "proxy asks for a user name"),
    ],
)
def test_a_filters_reply_is_named_at_once(tmp_path, publishers, reply, said):
    publishers.faults = [reply]
    [cause] = refresh(several(tmp_path, EUROSTAT)).causes
    assert (said in cause, len(publishers.requests)) == (True, 1)


@pytest.mark.parametrize(("status", "said"), [(407, "proxy asks for a user name"), (403, "proxy refuses")])
def test_a_proxy_that_opens_no_tunnel_is_named_without_its_password(tmp_path, publishers, monkeypatch, status, said):
    monkeypatch.setenv("GREENSHOOTS_EUROSTAT_URL", f"https://127.0.0.1:{publishers.server_port}")
    monkeypatch.setenv("HTTPS_PROXY", f"http://me:hunter2@127.0.0.1:{publishers.server_port}")
    publishers.faults = [status]
    [cause] = refresh(several(tmp_path, EUROSTAT)).causes
    assert (said in cause, "hunter2" in cause, len(publishers.requests)) == (True, False, 1)


@pytest.fixture
def authority(tmp_path_factory, publishers, monkeypatch):
    """The file of a bank's own certificate authority, which has signed for Eurostat."""
    bank, path = trustme.CA(), tmp_path_factory.mktemp("bank") / "bank.pem"
    bank.cert_pem.write_to_path(path)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    bank.issue_cert("127.0.0.1").configure_cert(context)
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    with Publishers() as server:
        server.eurostat, server.socket = publishers.eurostat, context.wrap_socket(server.socket, server_side=True)
        monkeypatch.setenv("GREENSHOOTS_EUROSTAT_URL", f"https://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield path
        server.shutdown()


@pytest.mark.parametrize("store", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_a_banks_own_authority_is_trusted_once_it_is_in_the_store(tmp_path, publishers, authority, monkeypatch, store):
    """SSL_CERT_FILE moves the system's store on Linux; requests alone does not read it."""
    folder = pseudo_monitor(tmp_path, source=EUROSTAT)
    assert "certificate shown for Eurostat is not trusted" in refresh(folder).failed[0].error
    assert not publishers.waits
    monkeypatch.setenv(store, str(authority))
    assert refresh(folder).added == 1
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", os.fspath(tmp_path / "none.pem"))
    assert "REQUESTS_CA_BUNDLE does not name" in refresh(folder).failed[0].error


def test_the_systems_store_is_also_used_through_a_proxy(tmp_path, publishers, authority, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{publishers.server_port}")
    folder = pseudo_monitor(tmp_path, source=EUROSTAT)
    assert "is not trusted" in refresh(folder).failed[0].error
    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    assert (refresh(folder).added, len(publishers.requests)) == (1, 2)


@pytest.mark.parametrize("status", [200, 413])
def test_eurostat_is_asked_again_later(tmp_path, publishers, status):
    folder, later = pseudo_monitor(tmp_path, source=EUROSTAT), Reply(status, json.dumps(PREPARING))
    publishers.faults = [later] * (client.ATTEMPTS + 1)
    assert refresh(folder).failed[0].error.startswith("Eurostat is still preparing the figures")
    assert refresh(folder).added == 1
    publishers.faults = [Reply(413, json.dumps({"error": [{"status": 413, "label": "EXTRACTION_TOO_BIG: 9 million"}]}))]
    assert "too large for Eurostat" in refresh(folder).failed[0].error


@pytest.mark.parametrize("start", ["2000-01", "1930-01"])
def test_only_the_months_modelled_are_warned_of_and_routine_is_a_note(tmp_path, publishers, monkeypatch, start):
    monkeypatch.setenv("FRED_API_KEY", "key")
    publishers.fred["INDPRO"] = [("1933-06-01", "2009-12-17", 5.0), ("1933-07-01", "2009-12-17", 7.0), *RELEASES]
    folder = pseudo_monitor(tmp_path)
    definition = folder / "monitor.toml"
    definition.write_text(f'start = "{start}"\n' + definition.read_text())
    report = refresh(folder)
    assert [("1933-07" in text) for text in report.notices if "stopped" not in text] == [True] * (start < "1933")
    assert any("True vintages of 'ip' replace" in text for text in report.notes)


def test_a_check_asks_each_adapter_once_and_stores_nothing(publishers):
    for series in EVERY_ADAPTER:
        if not series.source.startswith("ecb:"):
            publish(publishers, series.source, series, truth("any", series, NOW - 30), [NOW - 2, NOW - 1])
    publishers.ecb = [("2026-Q1", 101.5, "2026-06-03")]
    checks = run("refresh", "--check", "--json").json()
    assert [one["error"] for one in checks] == [None] * len(publishers.requests) == [None] * len(EVERY_ADAPTER)
    assert (checks[2]["period"], checks[2]["value"], checks[4]["vintages"]) == ("2026Q1", 101.5, 2)
    publishers.requests, publishers.faults = [], [503]
    failed = run("refresh", "--check")
    assert (failed.code, len(publishers.requests), failed.out.count("FAILED")) == (3, len(EVERY_ADAPTER), 1)
    assert not saved_folder().exists()


def test_a_monitors_check_joins_its_requests_and_names_what_is_lacking(publishers):
    japan = catalogue.find("japan")
    stock(publishers, [japan], [NOW - 1], NOW - 30)
    del publishers.oecd["DF_KEI"]["JPN", "M", "TOVM", "IX", "G47", "Y", "_Z"]
    checks = list(check_sources(catalogue.definition_of(japan).series))
    assert (len(checks), [one.series for one in checks if one.error], len(publishers.requests)) == (12, ["retail"], 2)


def test_a_check_of_a_monitor_leaves_it_as_it_was(tmp_path):
    folder = pseudo_monitor(tmp_path, source=EUROSTAT)
    assert "2010-01 is 133.25" in run("refresh", folder, "--check").out
    assert view(folder).to_dict() == LEVELS.to_dict()
