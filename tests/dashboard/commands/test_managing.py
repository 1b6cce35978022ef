import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.store import apply_import, last_import, saved_monitor_folder
from greenshoots.data.support.folders import BUNDLED, known_monitors, locate, saved_folder

from ...data.store.test_imports import pseudo_monitor, table, view
from ...support.commands import run


@pytest.fixture
def folder(new_home):
    new_home()
    folder = pseudo_monitor(saved_folder() / "test")
    apply_import(folder, table({"2010-01": 133}), description="mine")
    return folder


def test_a_renamed_monitor_answers_to_both_names_and_frees_the_old_one(folder):
    assert run("rename", "test", "New Albion").code == 0
    assert (locate("test"), locate("new albion"), read_dataset(folder).definition.name) == (
        folder,
        folder,
        "New Albion",
    )
    assert saved_monitor_folder("Test").name == "test-2"
    assert run("undo", "New Albion").out == "Undone: renamed from “Test” to “New Albion”\n"


@pytest.mark.parametrize("command", ["rename", "copy"])
@pytest.mark.parametrize("name", [" ", "brazil", "a\0b", "x" * 81])
def test_a_name_that_is_taken_or_unfit_is_refused(folder, command, name):
    before = known_monitors()
    refused = run(command, "test", name)
    assert (refused.code, known_monitors()) == (2, before)
    assert refused.err.startswith("Error: ")  # and not with the usage, as for a command that is unknown
    assert read_dataset(folder).definition.name == "Test"


def test_a_copy_is_a_trial_with_the_same_figures_and_briefing(folder):
    (folder / "briefing.toml").write_text('span = "10"\n')
    assert run("copy", "test", "../Second try").code == 0
    copy = locate("second-try")
    assert (view(copy).equals(view(folder)), (copy / "briefing.toml").exists(), last_import(copy)) == (True, True, None)
    assert [read_dataset(one).definition.trial for one in (folder, copy)] == [False, True]
    assert (run("trial", "second-try", "--off").code, read_dataset(copy).definition.trial) == (0, False)


def test_a_deleted_monitor_comes_back_with_its_history_even_if_its_name_is_taken(folder):
    assert (run("delete", "test").code, "test" in known_monitors()) == (0, False)
    assert run("restore").out.endswith("  test  Test\n")
    assert (run("restore", "test").code, last_import(locate("test"))) == (0, "mine")
    run("delete", "test")
    pseudo_monitor(folder)
    assert (run("restore", "test").code, last_import(locate("test-2")), last_import(folder)) == (0, "mine", None)
    assert run("restore", "test").code == 2


def test_only_saved_monitors_are_deleted(folder, tmp_path):
    assert "comes with Greenshoots" in run("delete", "brazil").err
    assert "Remove that folder yourself" in run("delete", pseudo_monitor(tmp_path / "own")).err
    run("trial", "brazil")
    assert (run("delete", "brazil").code, locate("brazil")) == (0, BUNDLED / "brazil")
    run("restore", "brazil")
    assert read_dataset(locate("brazil")).definition.trial
