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
from ...support.commands import run


class Screen:
    def __init__(self, workspace, search=""):
        self.workspace, self.view = workspace, View.parse("data", search)
        self.draw()

    def draw(self):
        self.context = PageContext(self.workspace, self.view)
        parts = [part for top in data.layout(self.context) for part in (top, *top._traverse())]
        named = [part for part in parts if isinstance(getattr(part, "id", None), dict)]
        self.boxes = {part.id["form"]: part.value or "" for part in named if "form" in part.id}
        self.buttons = [(part.children, part.id["action"]) for part in named if "action" in part.id]

    def press(self, label, **typed):
        (action,) = (action for text, action in self.buttons if text == label)
        name, _, item = action.partition(":")
        outcome = data.PAGE.actions[name](PageContext(self.workspace, self.view), self.boxes | typed | {"item": item})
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
