"""The Data page's buttons, pressed on a page that may have been drawn a while ago."""

import pytest

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import data
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.store import apply_import
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import saved_folder

from ...data.store.test_imports import table
from ...data.store.test_weeks import WEEKS, files, write
from ...support.commands import run
from ...support.pages import texts


class Screen:
    def __init__(self, workspace, search="", page=data.PAGE):
        self.workspace, self.page, self.view = workspace, page, View.parse(page.path, search)
        self.draw()

    def draw(self):
        self.context = PageContext(self.workspace, self.view)
        parts = [part for top in self.page.layout(self.context) for part in (top, *top._traverse())]
        named = [part for part in parts if isinstance(getattr(part, "id", None), dict)]
        self.boxes = {part.id["form"]: part.value or "" for part in named if "form" in part.id}
        self.buttons = [(part.children, part.id["action"]) for part in named if "action" in part.id]

    def press(self, label, **typed):
        (action,) = (action for text, action in self.buttons if text == label)
        name, _, item = action.partition(":")
        outcome = self.page.actions[name](PageContext(self.workspace, self.view), self.boxes | typed | {"item": item})
        self.view = (
            View("data", (("economy", outcome.economy),)) if outcome.economy else self.view.changed(outcome.changes)
        )
        self.draw()
        return outcome.message


@pytest.fixture
def folder(economy, new_home):
    new_home()
    return (
        economy.only("output", "jobs")
        .headed(target=None)
        .with_series("jobs", delay_days=5)
        .write(saved_folder() / "land")
    )


@pytest.fixture
def workspace(folder):
    return Workspace([str(folder)])


def jobs(folder):
    return read_definition(folder / "monitor.toml")["jobs"]


def test_the_one_undo_takes_back_the_settings_and_spares_the_import(folder, workspace):
    apply_import(folder, table({"2012-06": 0.2}, "2012-07-10", "jobs"))
    figures, screen = (folder / "vintages.csv").read_bytes(), Screen(workspace, "edit=jobs")
    screen.press("Save", series_delay_days="9")
    assert [text for text, _ in screen.buttons if text.startswith("Undo")] == ["Undo it"]
    assert screen.press("Undo it").endswith(": days until published from 5 to 9.")
    assert (jobs(folder).delay_days, (folder / "vintages.csv").read_bytes()) == (5, figures)


def test_saving_keeps_what_a_colleague_changed_in_another_box(folder, workspace):
    screen = Screen(workspace, "edit=jobs")
    run("mend", folder, "--delay", "jobs=40")
    screen.press("Save", series_label="Work")
    assert (jobs(folder).label, jobs(folder).delay_days) == ("Work", 40)


def test_replacing_a_colleagues_change_takes_a_second_save(folder, workspace):
    screen = Screen(workspace, "edit=jobs")
    run("mend", folder, "--delay", "jobs=40")
    assert "“Days until published” is now 40" in screen.press("Save", series_label="Work", series_delay_days="9")
    assert (jobs(folder).delay_days, jobs(folder).label == "Work") == (40, False)
    screen.press("Save")
    assert (jobs(folder).label, jobs(folder).delay_days, screen.view.query) == ("Work", 9, ())


def test_the_monitor_that_a_server_was_started_with_is_deleted_and_restored(workspace):
    run("trial", "us")  # which makes a copy that could be deleted by mistake
    screen, colleague = Screen(workspace), Screen(workspace)
    screen.press("Delete this monitor")
    assert [text for text, _ in screen.buttons] == ["Restore it"]
    with pytest.raises(MonitorError, match="no economy 'land'"):
        colleague.press("Delete this monitor")
    assert (screen.context.economy, "land" in workspace.titles()) == ("us", False)
    screen.press("Restore it")
    assert screen.context.economy == workspace.first == "land"


@pytest.fixture
def weekly(new_home):
    new_home()
    return write(saved_folder() / "weeks", WEEKS, "weekly")


@pytest.mark.parametrize("typed", [None, "6 Aug 2022", "3.8.2022", "2022-W31"])
def test_the_next_week_is_typed_in_and_undone(weekly, typed):
    before, screen = files(weekly), Screen(Workspace(), "?economy=weeks")
    assert screen.boxes["typed_period"] == "2022-08-06"
    screen.press("Preview", typed_value="210", vintage="2022-08-11", **({"typed_period": typed} if typed else {}))
    assert "week to 6 August 2022" in texts(data.layout(screen.context))
    assert "Added 1 figure" in screen.press("Confirm")
    assert files(weekly)[1].endswith("x,2022-08-06,2022-08-11,210\n")
    screen.press("Undo it")
    assert files(weekly) == before


def test_a_month_is_no_week_and_a_skipped_week_is_pointed_out(weekly):
    screen = Screen(Workspace(), "?economy=weeks")
    with pytest.raises(MonitorError, match="is not a week"):
        screen.press("Preview", typed_value="210", typed_period="Aug 2022")
    screen.press("Preview", typed_value="210", typed_period="2022-08-13")
    assert any("leaves a gap" in text for text in texts(data.layout(screen.context)))


def test_a_weekly_series_has_settings_of_its_own(weekly):
    screen = Screen(Workspace(), "?economy=weeks&edit=x")
    assert "series_headline" not in screen.boxes
    left_out = "18 Mar 2020; 2020-05..2020-06; 2021-01-02..2021-01-16"
    screen.press("Save", series_gather="total", series_leave_out=left_out, series_transform="annual_growth")
    series = read_definition(weekly / "monitor.toml")["x"]
    assert (series.gather, series.leave_out) == ("total", ("2020-03-21", "2020-05..2020-06", "2021-01-02..2021-01-16"))
    for typed, matched in (({"series_match_weeks": "weeks"}, True), ({"series_transform": "growth"}, False)):
        Screen(Workspace(), "?economy=weeks&edit=x").press("Save", **typed)
        assert read_definition(weekly / "monitor.toml")["x"].match_weeks == matched


def test_the_form_sets_a_moving_holiday_and_what_a_series_measures(folder, workspace):
    Screen(workspace, "edit=jobs").press("Save", series_moving_holidays="easter", series_activity="other")
    assert (jobs(folder).moving_holidays, jobs(folder).activity) == (("easter",), False)
    screen = Screen(workspace, "edit=jobs")
    assert "adjusted for Easter" in texts(data.layout(screen.context))
    screen.press("Save", series_moving_holidays="none", series_activity="usual")
    assert (jobs(folder).moving_holidays, jobs(folder).activity) == ((), None)
