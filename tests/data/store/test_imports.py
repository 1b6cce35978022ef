import gzip
import math
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.readers import Reading
from greenshoots.data.store import (
    apply_import,
    create_monitor,
    last_import,
    plan_import,
    saved_monitor_folder,
    suggest_series,
    undo_import,
)
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, locate, saved_folder

from ...support.monitors import Economy

PERIODS = [str(month) for month in pd.period_range("2000-01", "2009-12", freq="M")]
LEVELS = pd.Series(100 * np.exp(np.cumsum(np.random.default_rng(0).normal(0.002, 0.005, 120))), PERIODS).round(3)
OUTPUT = {"id": "ip", "label": "Output", "transform": "growth", "delay_days": 15, "source": "alfred:INDPRO"}


def table(figures, vintage="", series="ip"):
    figures = pd.Series(figures, dtype=float)
    return pd.DataFrame({"series": series, "period": figures.index, "vintage": vintage, "value": figures.to_numpy()})


def pseudo_monitor(folder, **changes):
    return Economy({"name": "Test"}, [OUTPUT | changes], table(LEVELS)).write(folder)


def view(folder, day="2100-01-01"):
    figures = read_dataset(folder).vintages.published(date.fromisoformat(day)).frame()["ip"].dropna()
    return figures.set_axis(figures.index.astype(str))


def assert_no_day_has_a_jump(folder):
    vintages = read_dataset(folder).vintages
    assert max(np.nanmax(np.abs(vintages.as_of(day).values), initial=0) for day in vintages.days) < 3


@pytest.fixture
def folder(tmp_path):
    return pseudo_monitor(tmp_path / "test")


def test_a_plan_lists_only_differences_and_writes_nothing(folder):
    rows = table({"2009-09": math.nan, "2009-10": LEVELS["2009-10"], "2009-12": 133.0, "2010-01": 133.5})
    plan = plan_import(folder, pd.concat([rows, table({"2010-01": 1}, series="other")]), vintage=date(2010, 2, 12))
    assert plan.changes["kind"].tolist() == ["withdrawn", "revised", "new"]
    assert plan.changes["old"][1] == LEVELS["2009-12"]
    assert (plan.unchanged, plan.unmatched, set(plan.changes["vintage"])) == (1, ("other",), {"2010-02-12"})
    assert last_import(folder) is None
    assert sorted(path.name for path in folder.iterdir()) == ["monitor.toml", "vintages.csv"]


@pytest.mark.parametrize("name", ["IP", "output", "INDPRO", "INDPROx"])
def test_series_match_by_id_label_or_code(folder, name):
    assert plan_import(folder, table({"2010-01": 133}, series=name)).matched == {name: "ip"}


def test_the_publishers_code_beats_a_chance_likeness(folder):
    rows = pd.concat([table({"2010-01": 7}, series="IP"), table({"2010-01": 133}, series="INDPRO")])
    assert plan_import(folder, rows).unmatched == ("IP",)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (table({"2010-01": 133}, series="other"), "--as FILE_ID=ID"),
        (table({"2010Q1": 133}), "is monthly"),
        (table({"2010-01": -0.3}), "levels, not growth"),
        (table({"2010-01": 0.3}), "other units"),
        (table({"2010-01": 133000}), "other units"),
        (table(LEVELS["2005":] * 0.98), "false jump"),
        (table(LEVELS["2009-11":] * 0.9), "false jump"),
        (table(LEVELS[:"2008"] * 0.9), "false jump"),
        (pd.concat([table({"2010-01": 133}), table({"2010-01": 134})]), "two different figures"),
    ],
)
def test_misreads_are_refused(folder, rows, cause):
    with pytest.raises(MonitorError, match=cause):
        apply_import(folder, rows)


def test_doubtful_figures_and_days(folder, tmp_path):
    assert "usual move" in plan_import(folder, table({"2010-01": 100})).notices[0]
    assert not plan_import(folder, table(LEVELS["2009-10":] * 1.003)).notices
    assert "old one" in plan_import(folder, table(LEVELS[:"2008"] + 0.01)).notices[0]
    with pytest.raises(MonitorError, match="not begun"):
        plan_import(folder, table(LEVELS), vintage=date(2005, 1, 1))
    with pytest.raises(MonitorError, match="future"):
        plan_import(folder, table(LEVELS), vintage=date.today() + timedelta(9))
    with pytest.raises(MonitorError, match="other units"):
        plan_import(pseudo_monitor(tmp_path / "rates", transform="none"), table(LEVELS.diff().dropna() - 50))


def test_a_whole_rebasing_is_taken(folder):
    assert not apply_import(folder, table(LEVELS / 1000)).notices
    assert_no_day_has_a_jump(folder)


def test_a_first_fill_is_pseudo_real_time_but_never_later_than_its_day(folder):
    (folder / "vintages.csv").unlink()
    plan = apply_import(folder, table(LEVELS), vintage=date(2010, 1, 10))
    assert plan.changes["vintage"].tolist() == [""] * 119 + ["2010-01-10"]
    assert apply_import(folder, table(LEVELS), vintage=date(2010, 1, 10)).empty


@pytest.mark.parametrize("name", ["vintages.csv", "vintages.csv.gz"])
def test_lines_are_kept_as_written_and_undo_restores_them(folder, name):
    lines = [f"{value:.4f}, ip,{period},\r\n" for period, value in LEVELS.items()]
    text = "".join(["Value,series,period,vintage\r\n", *lines, '1,"not, ours",2001-01,']).encode()
    pack, unpack = (gzip.compress, gzip.decompress) if name.endswith("gz") else (bytes, bytes)
    (folder / "vintages.csv").unlink()
    (folder / name).write_bytes(original := pack(text))
    apply_import(folder, table({"2010-01": 133}), description="first")
    assert unpack((folder / name).read_bytes()).startswith(text)
    apply_import(folder, table({"2009-12": 133}, "2010-01-20"), description="second")
    assert unpack((folder / name).read_bytes()).startswith(text.replace(lines[-1].encode(), b""))
    assert [last_import(folder), undo_import(folder), undo_import(folder)] == ["second", "second", "first"]
    assert (folder / name).read_bytes() == original
    with pytest.raises(MonitorError, match="no import"):
        undo_import(folder)


def test_undo_spares_an_edit_made_by_hand(folder):
    apply_import(folder, table({"2010-01": 133}))
    with (folder / "vintages.csv").open("a") as file:
        file.write("ip,2010-02,2010-03-15,134\n")
    with pytest.raises(MonitorError, match="by hand"):
        undo_import(folder)
    assert last_import(folder) is None


def test_a_bundled_monitor_is_copied_first(new_home):
    new_home()
    before = {path: path.read_bytes() for path in (BUNDLED / "euro-area").iterdir()}
    assert (
        apply_import(BUNDLED / "euro-area", table(LEVELS)).folder == locate("euro-area") == saved_folder() / "euro-area"
    )
    assert plan_import(BUNDLED / "euro-area", table(LEVELS)).empty
    assert {path: path.read_bytes() for path in (BUNDLED / "euro-area").iterdir()} == before


def true_vintages(first="2000-01"):
    """Three releases on half the base, each five days later than the pseudo calendar has it."""
    old = LEVELS / 2
    return pd.concat(
        [
            table(old[first:"2005-01"], "2005-02-20"),
            table({"2005-01": old["2005-01"] + 0.1, "2005-02": old["2005-02"]}, "2005-03-20"),
            table({"2005-03": old["2005-03"] + 0.2}, "2005-04-20"),
        ]
    )


@pytest.mark.parametrize("first", ["2000-01", "2001-06"])
def test_true_vintages_replace_pseudo_ones(folder, first):
    before, rows = (folder / "vintages.csv").read_bytes(), true_vintages(first)
    apply_import(folder, rows)
    for day in ("2005-02-20", "2005-03-19", "2005-03-20", "2005-04-19", "2005-05-01"):
        assert view(folder, day).to_dict() == rows[rows["vintage"] <= day].groupby("period")["value"].last().to_dict()
    assert view(folder, "2005-02-19").to_dict() == LEVELS[:"2004-12"].to_dict()
    assert view(folder, "2007-01-20").pct_change()["2006-12"] == pytest.approx(LEVELS.pct_change()["2006-12"])
    assert view(folder).to_dict() == LEVELS.to_dict()
    assert not read_dataset(folder).notices
    assert_no_day_has_a_jump(folder)
    assert apply_import(folder, rows).empty
    undo_import(folder)
    assert (folder / "vintages.csv").read_bytes() == before


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 2, 1), (1, 2, 0)])
def test_past_vintages_may_come_in_any_order(folder, order):
    past = [
        ("2004-03-20", LEVELS[:"2004-01"] * 0.5),
        ("2004-04-10", LEVELS[:"2004-03"] * 0.5),
        ("2007-06-30", LEVELS[:"2007-05"] * 0.8),
    ]
    for k in order:
        apply_import(folder, table(past[k][1]), vintage=date.fromisoformat(past[k][0]))
    for day, figures in [*past, ("2100-01-01", LEVELS)]:
        assert view(folder, day).to_dict() == pytest.approx(figures.to_dict())
    assert_no_day_has_a_jump(folder)


def test_a_dated_revision_leaves_the_pseudo_release_in_place(folder):
    apply_import(folder, table({"2005-01": LEVELS["2005-01"] + 0.1}, "2008-01-01"))
    assert view(folder, "2006-01-01")["2005-01"] == LEVELS["2005-01"]


def test_a_release_typed_ahead_does_not_undo_true_revisions(folder):
    apply_import(folder, table({"2010-01": 133}), vintage=date(2010, 2, 15))
    apply_import(folder, table(LEVELS + 0.01, "2010-01-20"))
    assert view(folder).to_dict() == (LEVELS + 0.01).to_dict() | {"2010-01": 133}


def test_suggestions():
    noise = np.log(LEVELS).diff().dropna() * 100
    columns = {
        "Output": LEVELS,
        "output": noise,
        "Business confidence": 50 + noise,
        "Unemployment rate": LEVELS / 20,
        "Unadjusted": LEVELS * np.tile([1] * 11 + [1.1], 10),
        "GDP": {f"{2000 + k // 4}Q{k % 4 + 1}": value for k, value in enumerate(LEVELS[::3])},
    }
    rows = pd.concat([table(figures, series=name) for name, figures in columns.items()])
    chosen = {one.file_id: one.series for one in suggest_series(Reading(rows))}
    assert [(s.id, s.transform, s.role) for s in chosen.values()][:4] == [
        ("output", "growth", "hard"),
        ("output_2", "none", "hard"),
        ("business_confidence", "none", "soft"),
        ("unemployment_rate", "difference", "hard"),
    ]
    assert chosen["GDP"].frequency == "quarterly"


def test_a_new_monitor_keeps_any_text_and_overwrites_nothing(tmp_path):
    text = '=1+1 "quoted",\n[[series]] \\ é'
    chosen = {"ip": Series(id=text, label=text, transform="growth", delay_days=15)}
    with pytest.raises(MonitorError, match="target 'gdp'"):
        create_monitor(tmp_path / "new", text, table(LEVELS), chosen, target="gdp")
    assert not list(tmp_path.iterdir())
    definition = read_dataset(create_monitor(tmp_path / "new", text, table(LEVELS), chosen)).definition
    assert (definition.name, definition.series) == (text, list(chosen.values()))
    with pytest.raises(MonitorError, match="already exists"):
        create_monitor(tmp_path / "new", "Again", table(LEVELS), chosen)


@pytest.mark.parametrize(("name", "slug"), [("../Türkiye 2", "turkiye-2"), ("US", "my-us"), ("日本", "日本")])
def test_typed_names_stay_among_the_saved_monitors(name, slug):
    assert saved_monitor_folder(name) == saved_folder() / slug
