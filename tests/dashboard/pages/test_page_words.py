"""What pages say of mistakes: labels and controls, and never an option, an id or a place on the server."""

import shutil

import pytest

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import data
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.folders import BUNDLED
from greenshoots.model import Monitor
from greenshoots.model.world.entry import Entry, Recipe

from ...support.commands import run
from ...support.pages import texts

LABEL = read_definition(BUNDLED / "us" / "monitor.toml")["payrolls"].name


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(BUNDLED / "us", tmp_path / "mine")


def append(folder, row):
    with (folder / "vintages.csv").open("a") as file:
        file.write(f"{row}\n")


def data_page(folder, search=""):
    text = " | ".join(texts(data.layout(PageContext(Workspace([str(folder), "us"]), View.parse("data", search)))))
    assert [leak for leak in ("--", ", line ", "'payrolls'", str(folder.parent)) if leak in text] == []
    return text


def test_a_refused_figure_names_the_control_that_mends_it(folder):
    text = data_page(folder, "?typed_series=payrolls&typed_period=2030-01&typed_value=150000&vintage=2020-01-01")
    assert f"“{LABEL}” runs to 2030-01" in text
    assert "published with “Published on”." in text


def test_a_broken_file_is_not_named_by_its_path(folder):
    append(folder, "payrolls,2020-01,2020-02-07,many")
    assert f"The monitor’s data file, series “{LABEL}”: 'many' is not a number" in data_page(folder)
    assert f"{folder / 'vintages.csv'}, line " in run("status", folder).err


def test_a_mend_from_the_command_line_is_not_shown_as_its_options(folder):
    assert run("mend", folder, "--missing", "payrolls=0").code == 0
    assert f"Last change: {LABEL}: missing when 0" in data_page(folder)
    assert run("mend", folder, "--undo").out == "Undone: --missing payrolls=0\n"


def test_the_boards_warnings_keep_their_parts_in_the_cache(folder):
    append(folder, "payrolls,2020-01,2019-06-07,150000")
    day = Monitor.open(folder).days[-1]
    for _cold_then_warm in range(2):
        (warning,) = (one for one in Entry("mine", folder, Recipe()).detail(day, day).warnings if ", line " in one)
        assert page_words(warning).startswith(f"The monitor’s data file: “{LABEL}” for 2020-01 is dated")
