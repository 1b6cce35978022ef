"""A scenario is the same as adding its rows to the data."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from greenshoots.model import Monitor, MonitorError

from ...support.models import QUICK_MODELS

DAY = "2008-06-15"  # output and sales are out through April, jobs and mood through May


@pytest.fixture(scope="module")
def day(economy_folder):
    return Monitor.open(economy_folder).as_of(DAY)


def level(economy, period):
    return economy.until(DAY).rows.query("series == 'output' and period == @period")["value"].iloc[-1]


def assert_same_view(scenario, rerun):
    assert scenario.probability == pytest.approx(rerun.probability, abs=1e-9, nan_ok=True)
    assert_frame_equal(scenario.gdp, rerun.gdp, atol=1e-7)
    assert_frame_equal(scenario.outlook, rerun.outlook, atol=1e-7)
    shared = scenario.path.index[:12].intersection(rerun.history.index)
    assert np.allclose(scenario.path["probability"][shared], rerun.history["smoothed"][shared], equal_nan=True)


@pytest.mark.parametrize("model", QUICK_MODELS)
def test_paths_revisions_and_headlines_equal_adding_the_rows(economy, economy_folder, model, tmp_path):
    day, march, april = (
        Monitor.open(economy_folder, model=model).as_of(DAY),
        *(level(economy, f"2008-0{k}") for k in "34"),
    )
    cases = {
        "path": (
            day.what_if({"sales@2008-07": -2.0}, jobs=[-0.2, -0.3, None, -0.1], output=[-1.0, -2.0]),
            [
                *(("jobs", f"2008-0{month}", value) for month, value in ((6, -0.2), (7, -0.3), (9, -0.1))),
                *(("output", "2008-05", april * np.exp(-0.01)), ("output", "2008-06", april * np.exp(-0.03))),
                ("sales", "2008-07", -2.0),
            ],
        ),
        "revision": (
            day.what_if({"jobs@2008-02": -0.5, "sales@2008-04": 1.0, "output@2008-03": -3.0}),
            [
                *(("jobs", "2008-02", -0.5), ("sales", "2008-04", 1.0)),
                ("output", "2008-03", revised := level(economy, "2008-02") * np.exp(-0.03)),
                ("output", "2008-04", revised * april / march),  # April keeps its growth
            ],
        ),
        "headline": (
            day.what_if(published={"output@2008-04": -2.0, "output": [-5.0, 1.0], "mood": 41.0}),
            [
                *(("output", f"2008-0{4 + k}", march * part) for k, part in enumerate(np.cumprod([0.98, 0.95, 1.01]))),
                ("mood", "2008-06", 41.0),
            ],
        ),
    }
    for name, (scenario, rows) in cases.items():
        extended = economy.until("2008-06-14").plus(*((series, period, DAY, value) for series, period, value in rows))
        assert_same_view(scenario, Monitor.open(extended.write(tmp_path / name), model=model).as_of(DAY))
        assert day.what_if(scenario.values).path.equals(scenario.path)


@pytest.mark.parametrize("headline", ["level", "change", "annual"])
def test_a_revised_headline_leaves_the_later_headlines_as_they_were(economy, tmp_path, headline):
    economy = economy.with_series("output", headline=headline)
    year_before, february, march, april = (level(economy, m) for m in ("2007-03", "2008-02", "2008-03", "2008-04"))
    new = 0.97 * march
    stated = {"level": new, "change": new - february, "annual": 100 * (new / year_before - 1)}[headline]
    scenario = Monitor.open(economy.write(tmp_path / "before")).as_of(DAY).what_if(published={"output@2008-03": stated})
    rows = [("output", "2008-03", DAY, new), ("output", "2008-04", DAY, april + (new - march) * (headline == "change"))]
    assert_same_view(scenario, Monitor.open(economy.until(DAY).plus(*rows).write(tmp_path / "after")).as_of(DAY))
    assert scenario.figures[["period", "kind", "published"]].to_numpy().tolist() == [["2008-03", "revision", stated]]


def test_a_level_cannot_follow_a_change_from_an_unknown_one(economy, tmp_path):
    day = Monitor.open(economy.with_series("output", headline="level").write(tmp_path)).as_of(DAY)
    with pytest.raises(MonitorError, match="rests on 2008-06"):
        day.what_if({"output@2008-06": 1}, published={"output@2008-07": 100})


def test_the_phases_are_those_of_a_replay_with_the_rows(economy, day, tmp_path):
    scenario = day.what_if(jobs=[-0.3] * 5, output=[-2.0] * 5, mood=[44, 42, 40, 39, 38])
    rows = scenario.figures.assign(vintage=scenario.figures["due"].astype(str))
    grows = rows["series"] == "output"
    rows.loc[grows, "value"] = level(economy, "2008-04") * np.exp(rows["value"][grows].cumsum() / 100)
    extended = economy.until(DAY).plus(*rows[["series", "period", "vintage", "value"]].to_numpy())
    replay = Monitor.open(extended.write(tmp_path)).replay("2008-06-16").table
    phases = day.phases(scenario)
    assert list(phases.index) == list(replay.index.date)
    assert phases["latest_probability"].tolist() == pytest.approx(replay["latest_probability"].tolist())
    assert phases[["phase", "provisional"]].to_numpy().tolist() == replay[["phase", "provisional"]].to_numpy().tolist()
    assert phases["changes"].tolist() == (replay["phase"] != replay["phase"].shift(fill_value=day.phase)).tolist()
    assert phases["changes"].any()


def test_ready_made_paths(day):
    def drawn(path, name, **given):
        return day.what_if(path=path, **given).figures.query("series == @name").set_index("period")["value"].to_dict()

    data = day.data
    assert drawn("repeat:3", "jobs") == dict.fromkeys(["2008-06", "2008-07", "2008-08"], data["jobs"]["2008-05"])
    assert list(drawn("repeat:3", "gdp")) == ["2008Q2"]
    assert drawn("repeat:3", "jobs", jobs=1.0) == {"2008-06": 1.0}
    straight = np.linspace(data["mood"]["2008-05"], data["mood"].dropna().iloc[-120:].median(), 5)
    assert list(drawn("normal:2008-09", "mood").values()) == pytest.approx(straight[1:])
    assert list(drawn("replay:2001-03", "jobs").values()) == data["jobs"]["2001-03":"2002-02"].tolist()
    assert drawn("replay:2001-03", "gdp")["2008Q3"] == data["gdp"]["2001-06"]
    assert list(drawn("replay:2008", "jobs").values()) == data["jobs"]["2008-01":"2008-05"].tolist()  # no look-ahead


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({"jobs@2008Q2": 0}, {}, "like jobs@2008-06"),
        ({"gdp@2008-06": 0}, {}, "like gdp@2008Q2"),
        ({"jobs@June": 0}, {}, "not a period"),
        ({"job@2008-06": 0}, {}, "Did you mean 'jobs'"),
        ({"jobs@1990-01": 0}, {}, "from 1998-01"),
        ({"jobs@2080-01": 0}, {}, "36 months after"),
        ({"jobs": 0, "jobs@2008-06": 1}, {}, "twice"),
        ({"jobs": 0}, {"published": {"jobs": 1}}, "twice"),
        ({"jobs": [0, "1"]}, {}, "not a possible figure"),
        ({"jobs": None}, {}, "not a possible figure"),
        ({"jobs": 1e30}, {}, "not a possible figure"),
        ({}, {"published": {"output": -100}}, "not a possible figure"),
        ({}, {"path": "repeat:0"}, "not a path"),
        ({}, {"path": "normal:2008-01"}, "from 2008-06 to 2009-06"),
        ({}, {"path": "replay:2009"}, "no year from 2009-01"),
    ],
)
def test_mistakes_name_their_fix(day, values, options, message):
    with pytest.raises(MonitorError, match=message):
        day.what_if(values, **options)


def test_any_id_can_be_set(economy, day, tmp_path):
    ids = {"jobs": "published", "sales": "path", "mood": "a@2008-01"}
    series = [one | {"id": ids.get(one["id"], one["id"])} for one in economy.series]
    renamed = replace(economy, series=series, rows=economy.rows.replace({"series": ids})).until(DAY)
    scenario = Monitor.open(renamed.write(tmp_path)).as_of(DAY).what_if({"a@2008-01": 40}, published=-0.3, path=-1)
    assert scenario.probability == pytest.approx(day.what_if(mood=40, jobs=-0.3, sales=-1).probability, abs=1e-4)


def test_a_scenario_is_plain_data(day):
    scenario = pickle.loads(pickle.dumps(day.what_if(jobs=np.array([0.1, 0.2]))))
    assert scenario.values == {"jobs": 0.1, "jobs@2008-07": 0.2}
    assert scenario.path["baseline"][pd.Period("2008-06")] == day.probability
