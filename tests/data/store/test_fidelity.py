"""What an import must preserve: every digit, the file as its owner keeps it, and the way back."""

import os
import stat
from datetime import date

import pandas as pd
import pytest

from greenshoots.data.store import apply_import, last_import, plan_import, undo_import
from greenshoots.data.support.errors import MonitorError

from .test_imports import LEVELS, pseudo_monitor, table, true_vintages, view

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs file modes and links")


@pytest.fixture
def folder(tmp_path):
    return pseudo_monitor(tmp_path / "test")


def test_every_digit_is_kept(folder):
    apply_import(folder, table({"2010-01": 133.123456789012}))
    assert view(folder)["2010-01"] == 133.123456789012


@pytest.mark.parametrize(("change", "kinds"), [(1e-14, []), (1e-9, ["revised"])])
def test_only_rounding_noise_is_no_revision(folder, change, kinds):
    assert plan_import(folder, table(LEVELS["2009-12":] * (1 + change))).changes["kind"].tolist() == kinds


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_new_lines_end_as_the_files_own_do(folder, newline):
    path = folder / "vintages.csv"
    path.write_bytes(before := newline.join([*path.read_bytes().splitlines(), b""]))
    apply_import(folder, table({"2010-01": 133}, "2010-02-12"))
    assert path.read_bytes() == before + b"ip,2010-01,2010-02-12,133" + newline


@posix_only
def test_a_private_file_stays_private(folder):
    (folder / "vintages.csv").chmod(0o600)
    apply_import(folder, table({"2010-01": 133}))
    assert stat.S_IMODE((folder / "vintages.csv").stat().st_mode) == 0o600


@posix_only
def test_a_linked_file_is_written_where_it_lives(folder, tmp_path):
    shared = (folder / "vintages.csv").rename(tmp_path / "shared.csv")
    (folder / "vintages.csv").symlink_to(shared)
    apply_import(folder, table({"2010-01": 133}))
    assert (folder / "vintages.csv").is_symlink()
    assert "2010-01" in shared.read_text()


def test_an_import_that_would_leave_the_monitor_unopenable_writes_nothing(folder):
    before = (folder / "vintages.csv").read_bytes()
    steady_growth = {period: 100 * 1.002**k for k, period in enumerate(LEVELS.index)}
    with pytest.raises(MonitorError, match=r"would not open.*constant after transform"):
        apply_import(folder, table(steady_growth))
    assert (folder / "vintages.csv").read_bytes() == before
    assert last_import(folder) is None


def test_the_last_twenty_imports_can_be_undone_and_replaced_rows_are_kept_for_good(folder):
    apply_import(folder, true_vintages())
    (replaced,) = (folder / ".undo").iterdir()
    for k in range(1, 23):
        apply_import(folder, table({"2010-01": 133 + k / 100}, f"2010-02-{k:02}"), description=str(k))
    assert [undo_import(folder) for _ in range(20)] == [str(k) for k in range(22, 2, -1)]
    assert last_import(folder) is None
    assert replaced.exists()


def test_a_first_fill_appears_after_the_series_usual_delay(folder):
    (folder / "vintages.csv").unlink()
    plan = apply_import(folder, table(LEVELS), vintage=date(2010, 1, 15))
    assert set(plan.changes["vintage"]) == {""}
    assert [view(folder, day).index[-1] for day in ("2010-01-14", "2010-01-15")] == ["2009-11", "2009-12"]


def test_a_differenced_series_is_linked_to_true_vintages_by_a_shift(tmp_path):
    folder = pseudo_monitor(tmp_path / "test", transform="difference")
    apply_import(folder, table(LEVELS[:"2005-01"] - 20, "2005-02-20"))
    assert view(folder, "2007-01-20").to_dict() == pytest.approx((LEVELS[:"2006-12"] - 20).to_dict())


@pytest.mark.parametrize(("last_base", "first_period"), [(1, "2000-01"), (0.5, "2002-01")])
def test_early_history_returns_once_true_vintages_are_on_its_base_again(folder, last_base, first_period):
    rebased = table(LEVELS["2002-01":"2007-12"] / 2, "2008-01-20")
    plan = apply_import(folder, pd.concat([rebased, table(LEVELS["2002-01":] * last_base, "2010-01-20")]))
    assert [view(folder, day).index[0] for day in ("2008-01-20", "2010-01-20")] == ["2002-01", first_period]
    assert any("withdrawn" in notice for notice in plan.notices) == (last_base != 1)
