"""A figure after a gap is news, can be supposed, and is named where a model cannot read it."""

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.panel import change_of
from greenshoots.model import Monitor, MonitorError
from greenshoots.model.scenarios.baseline import Baseline
from greenshoots.model.scenarios.figures import keyed, modelled, read_figures

from ...support.levels import FIRST, GAP, LATER, dataset_of, wandering

BEFORE, AFTER = "2008-06-05", "2008-06-15"  # April's output comes out between these, and March's never does


@pytest.fixture(scope="module")
def gappy(economy):
    return economy.until(AFTER).without("output", "2008-03")


def level(economy, period):
    return economy.until(AFTER).rows.query("series == 'output' and period == @period")["value"].iloc[-1]


def opened(economy, folder, **options):
    return Monitor.open(economy.write(folder), **options)


def of_output(news):
    assert news.contributions["impact"].sum() == pytest.approx(news.after - news.before, abs=1e-12)
    return news.contributions.query("series == 'output'")


def test_a_figure_after_a_gap_is_a_release_over_its_months(economy, gappy, tmp_path):
    monitor = opened(gappy, tmp_path)
    news = monitor.as_of("2008-06-09").news("2008-06-08")
    (row,) = of_output(news).to_dict("records")
    assert (row["kind"], row["period"], row["months"]) == ("release", "2008-04", 2)
    ratio = level(economy, "2008-04") / level(economy, "2008-02")
    assert (row["actual"], row["headline_actual"]) == pytest.approx((100 * np.log(ratio), 100 * (ratio - 1)))
    expected = monitor.as_of("2008-06-08").expected_path("output")[["2008-03", "2008-04"]]
    assert row["expected"] == pytest.approx(100 * np.log1p(expected / 100).sum(), rel=0.01)  # after revisions
    assert news.after == monitor.as_of("2008-06-09").probability


def test_revising_and_filling_a_gap_add_up(economy, gappy, tmp_path):
    march, april = level(economy, "2008-03"), level(economy, "2008-04")
    rows = {
        "revised": [("2008-04", 0.97 * april)],
        "filled": [("2008-03", march)],
        "both": [("2008-03", march), ("2008-04", 0.97 * april)],
        "widened": [("2008-02", np.nan)],
    }
    kinds = {"revised": ["revision"], "filled": ["release"], "both": ["revision", "release"], "widened": ["revision"]}
    for name, own in rows.items():
        changed = gappy.plus(*(("output", period, "2008-06-17", value) for period, value in own))
        day = opened(changed, tmp_path / name).as_of("2008-06-17")
        news = day.news(AFTER)
        assert of_output(news)["kind"].tolist() == kinds[name]
        assert news.after == day.probability


def test_a_model_that_cannot_read_it_says_so(gappy, tmp_path):
    folder = gappy.without("output", "2001-01", "2003-05").write(tmp_path)
    for options in ({"model": "linear"}, {"robust": False}):
        day = Monitor.open(folder, **options).as_of(AFTER)
        assert [one for one in day.warnings if "gap" in one] == [
            "This model cannot read a change across a gap, so it ignores Output for 2008-04 and 2 more figures."
        ]
        assert day._fit.sample.panel.spans == {}
        assert "Output for 2008-04" in day.what_if({"output@2008-04": -3}).warnings[0]
    day = Monitor.open(folder).as_of(AFTER)
    assert not any("gap" in one for one in day.warnings)
    assert len(day._fit.sample.panel.spans) == 2
    assert day.spans[["period", "months", "unit"]].iloc[-1].tolist() == ["2008-04", 2, "% over 2 months"]
    assert day.headlines["output"]["2008-04"] == day.spans["headline"].iloc[-1]


def test_a_series_that_the_outlook_lacks_is_named(economy, tmp_path):
    late = economy.until(AFTER).without("shares", *map(str, pd.period_range("1998-01", "2006-12", freq="M")))
    assert "shares is left out until a refit finds 48 months of it." in opened(late, tmp_path).as_of(AFTER).warnings


def test_a_supposed_level_that_skips_a_period_equals_adding_its_row(economy, gappy, tmp_path):
    gappy, value = gappy.until(BEFORE).with_series("output", headline="level"), 0.95 * level(economy, "2008-02")
    day = opened(gappy, tmp_path / "before").as_of(BEFORE)
    scenario = day.what_if(published={"output@2008-04": value})
    rerun = opened(gappy.plus(("output", "2008-04", BEFORE, value)), tmp_path / "after").as_of(BEFORE)
    assert scenario.probability == pytest.approx(rerun.probability, abs=1e-9)
    assert scenario.values == pytest.approx({"output@2008-03..2008-04": 100 * np.log(0.95)})
    assert day.what_if(scenario.values).path.equals(scenario.path)
    assert day.likelihood(scenario).surprises["output@2008-03..2008-04"] < -1
    for key, message in {
        "output@2008-02..2008-04": "Write output@2008-03..2008-04",
        "jobs@2008-06..2008-07": "one period",
    }.items():
        with pytest.raises(MonitorError, match=message):
            day.what_if({key: 1})


def test_the_next_release_follows_a_period_that_is_left_out(gappy, tmp_path):
    day = opened(gappy.with_series("output", leave_out=["2008-03"]), tmp_path).as_of(BEFORE)
    release, last = day.upcoming.loc["output"], day.data["output"]["2008-02"]
    assert (release["period"], release["months"], release["last"]) == ("2008-04", 2, 2 * last)
    repeated = day.what_if(path="repeat:3").figures.query("series == 'output'")
    assert repeated[["period", "months", "value"]].to_numpy().tolist() == [
        ["2008-04", 2, 2 * last],
        ["2008-05", 1, last],
    ]
    curve = day.response("output", [-3.0]).curve
    assert curve["probability"].iloc[0] == day.what_if(output=-3.0).probability
    assert day.expected_path("output").index[:2].tolist() == ["2008-04", "2008-05"]


def test_a_path_repeats_the_pace_of_a_figure_after_a_gap(gappy, tmp_path):
    day = opened(gappy, tmp_path).as_of(AFTER)
    assert day.what_if(path="repeat:1").values["output"] == day.spans["value"].iloc[-1] / 2


# By position: the levels that are missing, and those that are supposed. The last that is published is number 59.
CASES = {
    "the next after a gap": ([58], [60]),
    "a revision after a gap": ([58], [59]),
    "a revision before a gap": ([58], [57]),
    "filling a gap": ([58], [58]),
    "filling part of a gap": ([56, 57, 58], [57]),
    "filling a gap, and going on": ([57, 58], [57, 58, 60]),
    "filling the base of a year later": ([40], [40]),
    "a quarterly stretch": ([k for k in range(60) if k % 3 != 2], [62, 65]),
    "skipping": ([], [61, 62, 65]),
}
OF_LEVELS_ONLY = ("skipping", "a revision before a gap")  # a change stands for other rows there


@pytest.mark.parametrize(
    ("case", "form", "frequency"),
    [
        (case, form, frequency)
        for case in CASES
        for form in ("level", "annual", "change", "percent", "annualised")
        if form in ("level", "annual") or case not in OF_LEVELS_ONLY
        for frequency in ("monthly", "quarterly")
        if frequency == "monthly" or case != "a quarterly stretch"
    ],
)
@pytest.mark.parametrize("transform", ["growth", "difference", "annual_growth"])
def test_supposed_headlines_give_the_figures_of_their_rows(case, form, frequency, transform):
    (missing, supposed), keys = CASES[case], {"headline": form, "transform": transform, "frequency": frequency}
    truth = wandering(66)
    known = np.where(np.isin(np.arange(66), missing) | (np.arange(66) > 59), GAP, truth)
    rows = known.copy()
    rows[supposed] = 0.97 * truth[supposed]
    before, after = dataset_of(known, **keys), dataset_of(rows, **keys)
    series, conversion = after.definition["x"], headline_of(after.definition, "x").on(after.vintages.published(LATER))
    months = [FIRST + series.step * k for k in supposed]
    stated = {f"x@{period_name(month, frequency)}": conversion.history().value("x", month) for month in months}
    panel, published = before.vintages.as_of(LATER), before.vintages.published(LATER)
    baseline = Baseline(before, LATER, None, panel, published)
    cells = modelled(baseline, read_figures(baseline, {}, stated))
    ours, theirs = panel.with_values(cells), after.vintages.as_of(LATER)
    assert np.allclose(ours.values, theirs.values, equal_nan=True)
    assert ours.spans.keys() == theirs.spans.keys()
    assert np.allclose([ours.spans[cell] for cell in theirs.spans], list(theirs.spans.values()))
    again = {key: change_of(cells[cell]) for cell, key in keyed(baseline, cells).items()}
    assert modelled(baseline, read_figures(baseline, again, {})) == cells
