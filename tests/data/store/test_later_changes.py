"""What was saved stays as it was meant, whatever is changed afterwards."""

from datetime import date

import pytest

from greenshoots.data.health import Edit
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.store import apply_import, change_settings

from ...support.clock import set_today
from ...support.commands import run
from .test_imports import LEVELS, pseudo_monitor, table, view


@pytest.fixture
def folder(tmp_path):
    return pseudo_monitor(tmp_path / "test")


def test_a_longer_delay_never_brings_back_a_revised_figure(folder):
    apply_import(folder, table({"2009-12": 133}), vintage=date(2010, 2, 1))
    assert run("mend", folder, "--delay", "ip=200").code == 0
    assert view(folder).to_dict() == view(folder, "2010-02-01").to_dict() == LEVELS.to_dict() | {"2009-12": 133}
    assert (view(folder, "2010-01-31").index[-1], read_dataset(folder).vintages.days[-1]) == (
        "2009-06",
        date(2010, 2, 1),
    )


def test_a_longer_delay_never_moves_the_default_day_into_the_future(folder, monkeypatch):
    set_today(monkeypatch, date(2010, 2, 1))
    assert run("mend", folder, "--delay", "ip=45").code == 0
    waiting, digest = read_dataset(folder), folder_digest(folder)
    assert waiting.vintages.days[-1] == date(2010, 1, 14)
    assert "for 2009-12 is not used before 2010-02-14" in waiting.notices[0]
    set_today(monkeypatch, date(2010, 2, 14))
    assert (read_dataset(folder).notices, folder_digest(folder) == digest) == ((), False)
    set_today(monkeypatch, date(2010, 2, 1))
    apply_import(folder, table(LEVELS[-1:]), vintage=date(2010, 2, 1))  # as the notice advises
    assert (read_dataset(folder).notices, view(folder, "2010-02-01").index[-1]) == ((), "2009-12")


def test_a_sheet_still_updates_a_series_that_was_renamed(folder, tmp_path):
    for label in ("Factories", "Industry"):
        change_settings(folder, [Edit("ip", "label", label)], "renamed")
    for month, heading in enumerate(("Output", "factories", "Industry"), 1):
        (sheet := tmp_path / "sheet.csv").write_text(f"month,{heading}\n2010-0{month},13{month}\n")
        assert run("import", folder, sheet).code == 0
        assert view(folder)[f"2010-0{month}"] == 130 + month


def test_of_two_figures_on_one_day_the_later_stands_without_a_warning(folder):
    for value in (133, 133.4):
        plan = apply_import(folder, table({"2010-01": value}), vintage=date(2010, 2, 12))
    assert (plan.warnings, read_dataset(folder).notices, view(folder)["2010-01"]) == ((), (), 133.4)
    assert "The new one stands" in plan.notices[0]
