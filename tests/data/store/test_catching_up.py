"""A private copy of a bundled monitor, when a later version ships more."""

from datetime import date

import pandas as pd
import pytest

from greenshoots.data.monitor import shipped
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.store import apply_import, places, undo_import
from greenshoots.data.support import folders
from greenshoots.data.support.folders import locate

from ...support.commands import run
from .test_imports import LEVELS, view

SERIES = '\n[[series]]\nid = "{}"\ntransform = "growth"\ndelay_days = 15\n'


@pytest.fixture
def ship(tmp_path, monkeypatch, new_home):
    """Call it to install a version whose bundled `land` has these series, through this month."""
    new_home()
    for module in (folders, shipped, places):
        monkeypatch.setattr(module, "BUNDLED", tmp_path)
    (tmp_path / "land").mkdir()

    def install(through, *ids, base=1.0, keys=""):
        (tmp_path / "land" / "monitor.toml").write_text(
            'name = "Land"\n' + "".join(SERIES.format(one) + keys for one in ids)
        )
        rows = (f"{one},{period},,{base * value}\n" for one in ids for period, value in LEVELS[:through].items())
        (tmp_path / "land" / "vintages.csv").write_text("series,period,vintage,value\n" + "".join(rows))

    install("2008-12", "ip", "sales", keys='source = "alfred:OLD"\n')
    release = pd.DataFrame([("ip", "2009-01", "", 130.0)], columns=["series", "period", "vintage", "value"])
    apply_import(locate("land"), release, vintage=date(2009, 2, 16))
    return install


def notices():
    return read_dataset(locate("land")).notices


def test_newer_data_are_offered_and_merged_beside_the_users_own(ship):
    assert notices() == ()
    path = locate("land") / "monitor.toml"
    path.write_text("# mine\n" + path.read_text().replace("alfred:OLD", "alfred:MINE", 1))
    ship("2009-12", "ip", "sales", "jobs", base=2.0, keys='source = "alfred:NEW"\n')
    assert "later figures for 2 series, 1 more series, sources for 1 series" in notices()[0]
    assert "Merged into your copy of land" in run("refresh", "land", "--bundled").out
    merged = read_dataset(locate("land"))
    assert (merged.notices, path.read_text().startswith("# mine")) == ((), True)
    assert [one.source for one in merged.definition.series] == ["alfred:MINE", "alfred:NEW", "alfred:NEW"]
    assert view(locate("land"), "2009-02-16")["2009-01"] == 130
    then = view(locate("land"), "2009-07-15")  # long overdue, so on the usual calendar and the base of that day
    assert (then.index[-1], then["2009-06"]) == ("2009-06", pytest.approx(130 * LEVELS["2009-06"] / LEVELS["2009-01"]))
    latest = merged.vintages.published(date.max).frame()
    assert all(latest[name].tolist() == pytest.approx((2 * LEVELS).tolist()) for name in ("ip", "sales", "jobs"))
    assert merged.vintages.basis(date.max, ["sales", "jobs"]) == "pseudo real time"
    assert "Nothing was merged" in run("refresh", "--bundled").out
    undo_import(locate("land"))
    assert view(locate("land")).index[-1] == "2009-01"


def test_after_undo_the_copy_can_become_the_newer_monitor(ship, tmp_path):
    undo_import(locate("land"))
    ship("2009-12", "ip", "sales")
    assert "--bundled" in notices()[0]
    run("refresh", "land", "--bundled")
    mine, theirs = read_dataset(locate("land")), read_dataset(tmp_path / "land")
    assert (mine.definition, mine.vintages.fingerprint(date.max)) == (
        theirs.definition,
        theirs.vintages.fingerprint(date.max),
    )


def test_a_series_that_the_user_removed_stays_out(ship):
    path = locate("land") / "monitor.toml"
    path.write_text(path.read_text().rpartition("[[series]]")[0])
    ship("2009-12", "ip", "sales")
    run("refresh", "land", "--bundled")
    assert [one.id for one in read_dataset(locate("land")).definition.series] == ["ip"]


def test_a_copy_made_by_the_first_release_gains_sources_and_keeps_its_settings(ship):
    path = locate("land") / "monitor.toml"
    path.write_text(path.read_text().replace('source = "alfred:OLD"\n', "").replace("= 15", "= 20"))
    (locate("land") / shipped.ORIGIN_FILE).unlink()
    assert "sources for 2 series" in run("refresh", "land").err
    run("refresh", "land", "--bundled")
    assert {(one.source, one.delay_days) for one in read_dataset(locate("land")).definition.series} == {
        ("alfred:OLD", 20)
    }
