"""The watcher, against a mail server, a webhook and a publisher on loopback."""

import itertools
import os
import shutil
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import ACTIONS, PAGES
from greenshoots.dashboard.watching import channels, memory, watcher
from greenshoots.dashboard.watching.events import Rules, Seen, follow, keep_rules, read_rules
from greenshoots.data.sources import RefreshReport
from greenshoots.data.support.folders import saved_folder
from greenshoots.model import Monitor, MonitorError

from ...support.channels import SECRET, listening
from ...support.commands import run
from ...support.pages import drawn, texts
from ...support.publishers import publishers as publishers

START, END = "2008-07-31", "2009-01-31"
MARKUP = "<b>Ruritania</b> & co"


@pytest.fixture
def inboxes():
    with listening() as inboxes:
        yield inboxes


@pytest.fixture
def folder(economy, tmp_path):
    folder = economy.headed(name=MARKUP).until(START).write(tmp_path / "monitor")
    keep_rules(folder, Rules(attach=False))
    return folder


def watch(folder, *addresses):
    outcome = run("watch", folder, "--once", *(word for one in addresses for word in ("--notify", one)))
    assert SECRET not in outcome.out + outcome.err
    return outcome


def events_of(*steps, **rules):
    table = pd.DataFrame(steps, columns=["day", "probability", "phase", "provisional"])
    table.index = pd.Timestamp("2000-01-01") + pd.to_timedelta(table["day"], "D")
    return [(one.kind, one.finding) for one in follow(None, table, Rules(**rules), 30)[1]]


def test_a_call_is_told_and_then_confirmed_or_reversed():
    calm, called = (0, 0.1, "expansion", False), (1, 0.9, "recession", True)
    assert events_of(calm, called, (20, 0.9, "recession", True), (31, 0.9, "recession", False)) == [
        ("phase", "a recession is called, provisionally"),
        ("confirmed", "the recession call of 2 January 2000 is confirmed"),
    ]
    assert [kind for kind, _ in events_of(calm, called, (9, 0.3, "warning", False))] == ["phase", "reversed"]
    at_once = events_of(calm, called, (40, 0.1, "green shoots", True))
    assert [kind for kind, _ in at_once] == ["phase", "confirmed", "phase"]


def test_a_call_that_a_late_figure_dates_back_is_confirmed_on_time():
    days = pd.DatetimeIndex(["2000-01-05", "2000-01-10", "2000-02-05"])
    table = pd.DataFrame({"probability": 0.9, "phase": "recession", "provisional": [True, True, False]}, days)
    _, events = follow(Seen(date(2000, 1, 10), 0.1, "expansion"), table, Rules(), 30)
    assert [one.finding for one in events][1:] == ["the recession call of 5 January 2000 is confirmed"]


def test_hovering_at_a_threshold_is_told_once():
    path = [(k, one, "expansion", False) for k, one in enumerate([0.2, 0.31, 0.29, 0.32, 0.24, 0.25])]
    assert [text.split("2000 ")[1] for _, text in events_of(*path, thresholds=[0.3])] == [
        "has reached 30%",
        "is back under 30%",
    ]
    assert events_of(*path, move=0.1) == [("move", "the headline has moved from 20% to 31%")]


def test_a_publisher_plays_a_recession_day_by_day(economy, tmp_path, inboxes, publishers, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", "a" * 32)
    whole = economy.only("output", "jobs").headed(target=None, name=MARKUP).until(END)
    sourced = whole.with_series("output", source="alfred:output").with_series("jobs", source="alfred:jobs")
    folder, rules = sourced.until(START).write(tmp_path / "monitor"), Rules(thresholds=[0.3], failures=2)
    keep_rules(folder, rules)
    table = Monitor.open(whole.write(tmp_path / "whole")).replay(Monitor.open(folder).days[-1]).table
    _, expected = follow(None, table, rules, 30)
    assert {one.kind for one in expected} == {"phase", "threshold", "confirmed"}
    for day in table.index.date:
        for name, rows in whole.until(str(day)).rows.groupby("series"):
            publishers.fred[name] = [(f"{one.period}-01", one.vintage, one.value) for one in rows.itertuples()]
        inboxes.is_down = day == expected[0].day
        assert watch(folder, inboxes.mail, inboxes.hook).code == 3 * inboxes.is_down
        titles = [f"{MARKUP}: {one.finding}" for one in expected if one.day <= day]
        assert [mail["Subject"] for mail in inboxes.mails] == titles
        assert [post["title"] for post in inboxes.posts] == ([] if inboxes.is_down else titles)
    assert watch(folder, inboxes.mail, inboxes.hook).out == ""
    mail, post = inboxes.mails[-1], inboxes.posts[-1]
    assert next(mail.iter_attachments()).get_content().startswith(b"%PDF")
    assert (mail.get_body(["html"]), MARKUP in mail.get_body(["plain"]).get_content()) == (None, True)
    assert "What changed since" in post["message"]
    assert run("reproduce", post["message"].split()[-1], "--json").json()["briefing_matches"]
    kept = list(memory.place_for(folder).iterdir())
    assert {path.name for path in kept} <= {"memory.json", ".lock"}
    for _ in range(3):
        publishers.faults = [403] * 20
        assert watch(folder, inboxes.hook).code == 3
    assert [post["title"] for post in inboxes.posts[len(titles) :]] == [
        f"{MARKUP}: a source has failed 2 times running"
    ]


class Killed(BaseException):
    pass


def test_nothing_is_lost_wherever_it_is_killed(economy, folder, inboxes, monkeypatch):
    """Before or after any write or delivery. A message comes twice only if the kill falls between it and its noting."""
    workspace, place = Workspace([folder]), memory.place_for(folder)
    watcher.look(workspace, "monitor")
    noted = (place / "memory.json").read_bytes()
    economy.headed(name=MARKUP).until(END).write(folder)
    monkeypatch.setattr(
        watcher._Watch, "_news", lambda self, event, _: self._letter(event.finding)
    )  # it writes neither
    expected, left = watcher.look(workspace, "monitor").told, [0]
    assert len(expected) >= 2

    def mortal(step):
        def stepping(*arguments):
            for is_done in (False, True):
                result = step(*arguments) if is_done else None
                left[0] -= 1
                if left[0] == 0:
                    raise Killed(step.__name__ == "send" and is_done, step.__name__ == "write" and not is_done)
            return result

        return stepping

    monkeypatch.setattr(memory.Memory, "write", mortal(memory.Memory.write))
    monkeypatch.setattr(channels.Channel, "send", mortal(channels.Channel.send))
    for steps in itertools.count(1):
        (place / "memory.json").write_bytes(noted)
        inboxes.posts, left[0] = [], steps
        try:
            watcher.look(workspace, "monitor", (inboxes.hook,))
            break
        except Killed as kill:
            may_repeat = any(kill.args)
        watcher.look(workspace, "monitor", (inboxes.hook,))
        assert [
            title for title, _ in dict.fromkeys((one["title"], one["message"]) for one in inboxes.posts)
        ] == expected
        assert len(inboxes.posts) <= len(expected) + may_repeat
    assert steps > 4 * len(expected)


def test_a_run_with_no_address_leaves_waiting_messages_alone(economy, folder, inboxes):
    watch(folder)
    economy.headed(name=MARKUP).until("2008-10-31").write(folder)
    inboxes.is_down = True
    told = watch(folder, inboxes.hook).out.splitlines()
    assert "will go once there is an address" in watch(folder).err
    inboxes.is_down = False
    watch(folder, inboxes.hook)
    assert [post["title"] for post in inboxes.posts] == told != []


def test_a_correction_is_no_news_of_the_economy(economy, folder):
    watch(folder)
    corrected = economy.headed(name=MARKUP).until(START)
    slump = corrected.rows["series"].isin(["jobs", "sales"]) & (corrected.rows["period"] >= "2008-03")
    replace(corrected, rows=corrected.rows.assign(value=corrected.rows["value"].mask(slump, -2.0))).write(folder)
    assert watch(folder).out == f"{MARKUP}: a correction of the data\n"
    assert watch(folder).out == ""


def test_a_watcher_that_stays_refreshes_when_a_release_is_due_or_a_day_has_passed(economy, tmp_path, monkeypatch):
    folder = economy.until(START).with_series("jobs", source="alfred:jobs").write(tmp_path / "monitor")
    asked = []
    monkeypatch.setattr(watcher, "refresh", lambda *_, **__: asked.append(1) or RefreshReport(folder, (), ()))

    def refreshes():
        asked.clear()
        assert watcher.look(Workspace([folder]), "monitor", only_if_due=True).faults == []
        return bool(asked)

    assert [refreshes(), refreshes()] == [True, False]
    period = Monitor.open(folder).as_of().upcoming["period"]["jobs"]
    economy.until(START).with_series("jobs", source="alfred:jobs", release_days={period: str(date.today())}).write(
        folder
    )
    assert refreshes()


def test_data_that_go_stale_are_told_once(folder):
    keep_rules(folder, Rules(stale_days=(date.today() - Monitor.open(folder).days[-1]).days + 2))
    assert watch(folder).out == ""
    keep_rules(folder, Rules(stale_days=5))
    assert [watch(folder).out for _ in range(2)] == [f"{MARKUP}: its data have gone stale\n", ""]


def test_the_inbox_takes_a_sound_file_and_holds_the_others(folder):
    watch(folder)
    (inbox := folder / "inbox").mkdir()
    head = "series,period,vintage,value\n"
    files = {
        "a.csv": f"{head}jobs,2008-07,2008-08-05,0.1",
        "b.csv": f"{head}sales,2008-07,2008-08-06,9999",
        "c.csv": "?",
    }
    for name, text in (files | {"d.csv.part": "half", "e.csv": "month,jobs,outputt\n2008-06,0.1,101"}).items():
        (inbox / name).write_text(text)
        os.utime(inbox / name, (0, 0))
    assert watch(folder).out.splitlines() == [
        f"{MARKUP}: {name} waits for a person" for name in ("b.csv", "c.csv", "e.csv")
    ]
    found = {path.relative_to(inbox).as_posix() for path in inbox.rglob("*.*") if path.is_file()}
    assert found == {"taken/a.csv", "held/b.csv", "held/c.csv", "held/e.csv", "d.csv.part"}
    assert (Monitor.open(folder).days[-1], watch(folder).out) == (date(2008, 8, 5), "")


def test_addresses_stay_secret(folder, inboxes, caplog):
    assert "Address number 1" in watch(folder, f"nonsense://{SECRET}").err
    (file := saved_folder().parent / "notify.txt").write_text(inboxes.hook)
    try:
        file.chmod(0o644)
        assert "others can read it" in watch(folder).err
        file.chmod(0o600)
        page = drawn(PAGES["data"].layout, workspace := Workspace([folder]), "alerts=on")
        assert "To JSON (address 1)." in " ".join(texts(page))
        assert "Sent a test" in drawn(lambda context: ACTIONS["test-alerts"](context, {}), workspace).message
        inboxes.is_down = True
        with pytest.raises(MonitorError, match="did not take the test") as refusal:
            drawn(lambda context: ACTIONS["test-alerts"](context, {}), workspace)
    finally:
        file.unlink()
    assert SECRET not in repr(page) + str(refusal.value) + caplog.text


def test_the_page_saves_the_rules_and_lists_what_they_would_have_sent(economy_folder, tmp_path):
    workspace = Workspace([folder := shutil.copytree(economy_folder, tmp_path / "monitor")])
    typed = {"phases": "yes", "attach": "no", "thresholds": "30%, 50", "move": "", "failures": "2", "stale_days": ""}

    def save(**changes):
        form = {f"alert_{key}": text for key, text in (typed | changes).items()}
        drawn(lambda context: ACTIONS["save-alerts"](context, form), workspace)

    save()
    with pytest.raises(MonitorError, match="must be between 0 and 100"):
        save(move="150")
    assert read_rules(folder) == Rules(attach=False, thresholds=[0.3, 0.5], failures=2, stale_days=0)
    said = texts(drawn(PAGES["data"].layout, workspace, "alerts=on"))
    call = Monitor.open(folder).replay().calls[0]
    assert any(f"call of {call.day.day} {call.day:%B %Y} is" in text for text in said)
