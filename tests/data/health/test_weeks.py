"""Weekly and daily series: each fault is named at its week, with a mend that works, and true leaps raise nothing."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.calendar.periods import last_day, parse_any_period
from greenshoots.data.health import Edit, check, edited, findings_for, resetting, suggested_edits
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.rows import Row

from ...support.faults import FAULTS
from ...support.weekly import with_weekly_claims
from .test_check import sound

MATCHED = {"transform": "annual_growth", "match_weeks": True}


def level(seed=0, freq="W-SAT", first="2010", last="2024-06-15", noise=0.02):
    days, rng = pd.date_range(first, last, freq=freq), np.random.default_rng(seed)
    drift = rng.normal(0, 0.04 * np.sqrt(170 / len(days)), len(days)).cumsum()
    return pd.Series(3e5 * np.exp(drift + rng.normal(0, noise, len(days))), days).round(-2)


def unadjusted(seed=0, **keys):
    x = level(seed, **keys)
    christmas = (x.index.month == 12) & (x.index.day > 24)
    return (x * (1 + 0.25 * np.cos(x.index.day_of_year / 58.1)) * np.where(christmas, 0.1, 1)).round()


def times(x, first, factor, last=None):
    spoilt = x.copy()
    spoilt[first : last or first] *= factor
    return spoilt


def put(x, first, value, last=None):
    spoilt = x.copy()
    spoilt[first : last or first] = value
    return spoilt


def rows_of(name, x):
    periods = [parse_any_period(text)[0] for text in x.index.astype(str)]
    return [Row(name, one, last_day(one) + timedelta(5), value, False) for one, value in zip(periods, x, strict=True)]


class Case:
    """A monitor with the series x, beside any monthly ones."""

    def __init__(self, x, history=None, holidays=None, beside=None, **keys):
        beside = beside or {"other": level(99, last=x.index[-1].strftime("%F")).resample("ME").mean().to_period()[:-1]}
        own = Series(id="x", **{"frequency": "weekly", "transform": "growth"} | keys)
        others = [Series(id=name, transform="growth") for name in beside]
        calendar = {"holidays": holidays} if holidays else {}
        self.definition = Definition(format=1, name="Test", series=[own, *others], **calendar)
        self.rows = [row for name, one in (beside | {"x": x}).items() for row in rows_of(name, one)]
        self.rows += [] if history is None else rows_of("x", history)
        self.found = [one for one in findings_for(self.definition, self.rows) if not one.mended]

    def only(self, kind):
        assert [one.kind for one in self.found] == [kind], [one.message for one in self.found]
        return self.found[0]

    def mended(self):
        """The mends in force once the only finding's is taken. Each of its mends must end it."""
        after = [findings_for(edited(self.definition, one.edits), self.rows) for one in self.found[0].mends]
        assert [one.message for findings in after for one in findings if not one.mended] == []
        return [one.fact for one in after[0]]


@pytest.mark.parametrize(
    ("seed", "keys"),
    list(enumerate([{}, {"gather": "total"}, {"gather": "end"}, MATCHED, {"transform": "difference"}])),
)
def test_sound_weeks_raise_nothing_in_53_week_years_or_in_an_unfinished_month(seed, keys):
    assert Case(level(seed, ("W-SAT", "W-SUN", "W-FRI", "W-THU")[seed % 4]), **keys).found == []


@pytest.mark.parametrize("holidays", [None, "US"])
def test_weekends_and_holidays_are_no_gap_but_a_week_of_business_days_is(holidays):
    x = level(freq="B")
    x = x[[(day.month, day.day) not in ((1, 1), (7, 4), (12, 25)) for day in x.index]].drop("2024-03-29")
    assert Case(x, frequency="daily", holidays=holidays).found == []
    gap = Case(x.drop(x["2024-04-08":"2024-04-12"].index), frequency="daily", holidays=holidays).only("gap")
    assert (gap.fact, gap.serious) == ("x has no figure on 2024-04-08 to 2024-04-12", False)
    assert Case(x.drop(x["2024-04"].index[np.arange(22) % 3 > 0]), frequency="daily").only("gap").serious


def test_a_markets_yearly_week_off_and_quiet_sundays_are_no_fault():
    x = level(freq="B")
    assert Case(x[(x.index.month != 10) | (x.index.day > 7)], frequency="daily").found == []
    x = unadjusted(freq="D")
    assert Case(x * np.where(x.index.day_of_week == 6, 0.1, 1), frequency="daily", **MATCHED).found == []


def test_missing_weeks_are_serious_when_a_recent_month_rests_on_few():
    x = level()
    one = Case(x.drop("2024-04-13")).only("gap")
    assert (one.fact, one.serious) == ("x has no figure in the week ending 2024-04-13", False)
    most = Case(x.drop(x["2024-04-13":"2024-04-27"].index)).only("gap")
    assert (most.period, most.serious, "2024-04 " in most.reason) == ("2024-04-13..2024-04-27", True, True)
    assert not Case(x.drop(x["2014-04-12":"2014-04-26"].index)).only("gap").serious


@pytest.mark.parametrize(("freq", "week"), [("W-SAT", "2022-12-31"), ("W-SAT", "2016-01-02"), ("W-SUN", "2016-01-03")])
def test_a_53rd_week_that_is_dropped_or_lumped_into_a_neighbour(freq, week):
    x = level(freq=freq)
    assert week in Case(x.drop(week)).only("week_53").fact
    for days in (-7, 7):
        neighbour = str(date.fromisoformat(week) + timedelta(days))
        case = Case(put(x, neighbour, x[neighbour] + x[week]).drop(week), gather="total")
        assert case.only("week_53").mends[0].options == f"--leave-out x={neighbour}"
        after = findings_for(edited(case.definition, case.found[0].mends[0].edits), case.rows)
        assert not any(one.serious or "twice" in one.fact for one in after)


@pytest.mark.parametrize("keys", [{}, {"frequency": "daily"}, {"transform": "difference"}])
def test_unadjusted_figures_are_compared_with_52_weeks_before(keys):
    case = Case(unadjusted(freq="B" if "frequency" in keys else "W-SAT"), **keys)
    assert case.only("seasonal").mends[0].options == "--match-weeks x"
    assert case.mended() == ["x is compared with 52 weeks before"]
    matched = edited(case.definition, suggested_edits(case.definition, case.rows, ["x"]))
    assert (matched["x"].transform, matched["x"].match_weeks) == ("annual_growth", True)
    for back in (resetting(matched["x"]), [Edit("x", "transform", "growth")]):
        assert (edited(matched, back)["x"].transform, edited(matched, back)["x"].match_weeks) == ("growth", False)


def test_seasons_show_in_under_three_years_of_weeks():
    x = level(first="2022-01")
    found = Case(x * np.exp(np.random.default_rng(1).normal(0, 0.1, 52))[np.arange(len(x)) % 52]).found
    assert [one.kind for one in found if one.serious] == ["seasonal"]


@pytest.mark.parametrize("keys", [{"monthly_history": True}, {"splice": ["2015-03"]}])
def test_weeks_are_not_matched_where_the_definition_refuses_it(keys):
    case = Case(unadjusted(), **keys)
    assert case.only("seasonal").mends[0].options == "--adjust x"
    case.mended()


@pytest.mark.parametrize("week", ["2016-05-14", "2020-04-11", "2024-06-08", "2024-06-15"])
@pytest.mark.parametrize("factor", [0.001, 0.1, 10, 1000])
def test_a_slip_of_units_is_found_at_its_week(week, factor):
    case = Case(times(level(), week, factor))
    slip = case.only("outlier")
    assert (slip.period, slip.serious) == (week, True)
    assert case.mended() == [f"x is left out in the week ending {week}"]


@pytest.mark.parametrize("week", ["2016-05-14", "2024-06-15"])
@pytest.mark.parametrize("code", [0, -999, 9999999])
def test_a_code_is_found_at_its_week(week, code):
    case = Case(put(level(), week, code), gather="total")
    assert case.only("missing_code" if code else "zeros").mends[1].options == f"--leave-out x={week}"
    assert case.mended() == [f"x is {code} in the week ending {week}"]


@pytest.mark.parametrize("role", ["hard", "leading"])
def test_a_stuck_value_is_found_at_its_weeks(role):
    x = level()
    case = Case(put(x, "2024-06-01", x["2024-05-25"], "2024-06-15"), role=role)
    assert case.only("carried_forward").serious
    assert case.mended() == ["x is left out in the weeks ending 2024-06-01 to 2024-06-15"]


def test_a_rate_that_is_held_is_not_stuck():
    x = level(freq="B")
    held = pd.Series(np.repeat([4, 2, 0.25, 0, 0.25, 1.5, 5.25, 5], 500)[: len(x)], x.index)
    assert Case(held, frequency="daily", role="financial", transform="difference").found == []


@pytest.mark.parametrize("gather", ["mean", "end"])
@pytest.mark.parametrize("week", ["2022-10-01", "2022-10-08", "2022-10-22"])
@pytest.mark.parametrize(("factor", "kind"), [(0.001, "units"), (0.5, "break")])
def test_new_units_within_a_month_are_spliced_without_a_trace(gather, week, factor, kind):
    case = Case(times(level(), week, factor, "2025"), gather=gather)
    assert case.only(kind).period == week
    case.mended()
    spliced = assemble(edited(case.definition, case.found[0].mends[0].edits), case.rows)
    assert np.nanmax(np.abs(spliced.vintages.as_of(date.max).column("x"))) < 20


def test_a_true_leap_in_the_newest_week_is_not_doubted():
    assert Case(times(level(), "2024-06-15", 3)).found == []
    assert Case(times(times(level(), "2024-06-08", 1.3), "2024-06-15", 13)).found == []


@pytest.mark.parametrize(("actual", "freq", "declared"), [("daily", "B", "weekly"), ("weekly", "W-SAT", "daily")])
def test_figures_of_the_other_frequency(actual, freq, declared):
    case = Case(level(freq=freq), frequency=declared)
    assert case.only("frequency").mends[0].options == f"--frequency x={actual}"
    case.mended()


@pytest.mark.parametrize("declared", ["weekly", "daily"])
def test_monthly_figures_in_a_quicker_series(declared):
    x = level(freq="W-SAT" if declared == "weekly" else "B")
    assert "one figure a month" in Case(level(freq="MS"), frequency=declared).only("frequency").fact
    repeated = x.groupby(x.index.to_period("M")).transform("first")
    assert "through each month" in Case(repeated, frequency=declared).only("frequency").fact


def test_the_only_measure_of_activity_is_not_offered_for_dropping():
    definition = Definition(format=1, name="Test", series=[Series(id="x", frequency="weekly", transform="growth")])
    assert [one.mends for one in findings_for(definition, rows_of("x", level(freq="MS")))] == [()]


def test_overlapping_weeks():
    x = level()
    fridays = x["2024-05-04":"2024-05-11"].shift(-1, "D")
    case = Case(pd.concat([x, fridays]).sort_index())
    assert case.only("overlap").mends[0].options == "--leave-out x=2024-05-03 --leave-out x=2024-05-10"
    case.mended()
    assert Case(pd.concat([x[:"2019"], x["2020":].shift(-1, "D")])).found == []  # it only changes its weekday


def test_a_series_stops_in_weeks():
    beside = {"other": level(99).resample("ME").mean().to_period()[:-1]}
    assert Case(level()[:"2024-05-04"], beside=beside).found == []
    stopped = Case(level()[:"2024-04-06"], beside=beside).only("stopped")
    assert stopped.fact == "x stopped in the week ending 2024-04-06"
    assert Case(level()["2024-03-16":"2024-03-23"], beside=beside).only("stopped")  # with no whole month


@pytest.mark.parametrize("how", ["mean", "sum", "last"])
def test_the_same_series_by_week_and_by_month(how):
    x = level(noise=0.04)
    case = Case(x, beside={"by_month": x.resample("ME").agg(how).to_period()[:-1] / 1000})
    (copy,) = (one for one in case.found if one.kind == "copy")
    assert (copy.series, copy.mends[0].options) == ("by_month", "--drop by_month")


def test_a_monthly_history_is_checked_and_so_is_its_join():
    x = level()
    history = x[:"2019"].resample("ME").mean().to_period().round()
    assert Case(x["2020":], history, monthly_history=True).found == []
    assert Case(x["2020":], times(history, "2015-03", 10), monthly_history=True).only("outlier").period == "2015-03"
    case = Case(x["2020":], history / 1000, monthly_history=True)
    case.only("units")
    case.mended()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_history_without_weeks_is_checked_like_a_monthly_series(fault):
    x = FAULTS[fault][1](sound()["production"], np.random.default_rng(0))
    beside = {"jobs": sound()["employment"]}
    monthly, waiting = Case(x, beside=beside, frequency="monthly"), Case(x, beside=beside, monthly_history=True)
    assert [one.fact for one in waiting.found] == [one.fact for one in monthly.found]
    for mend in (mend for one in waiting.found for mend in one.mends):
        edited(waiting.definition, mend.edits)


def test_real_claims_raise_nothing_as_they_leap(reference, tmp_path):
    dataset = read_dataset(with_weekly_claims("us-wide", tmp_path))
    for day in ("2020-03-26", "2020-04-09", "2022-08-11", "2025-06-30"):
        assert check(dataset, date.fromisoformat(day)) == []


@pytest.mark.parametrize(
    ("file", "column", "keys"),
    [
        ("us_claims", "initial", {}),
        ("us_claims", "continued", {}),
        ("nfci", "nfci", {"transform": "none", "role": "financial"}),
    ],
)
def test_slips_in_real_weeks(reference, file, column, keys):
    x = pd.read_csv(reference / "weekly" / f"{file}.csv", index_col=0, parse_dates=True)[column]["1995":"2022-08-06"]
    assert Case(x, **keys).found == []
    for at in (-1, -123, -400):
        week, held = x.index[at].strftime("%F"), x.index[at - 6].strftime("%F")
        for spoilt in (times(x, week, 10), times(x, week, 1000), put(x, week, -999), put(x, week, 99999)):
            (finding,) = Case(spoilt, **keys).found
            assert f"--leave-out x={week}" in [one.options for one in finding.mends]
        if at != -123:  # in April 2020, the return from the stuck value is a leap itself
            assert Case(put(x, held, x[held], week), **keys).only("carried_forward").period.endswith(week)


def test_a_spread_that_falls_to_a_tenth_of_its_size_has_not_changed_units():
    spread = np.log(level(freq="B") / 3e5) / 4
    spread["2015":"2016"] -= 6 - spread["2015":"2016"].mean()
    spread["2017":] -= 0.6 + spread["2017":].iloc[0]
    spread[:"2014"] -= spread[:"2014"].mean()
    found = Case(spread.round(3), frequency="daily", transform="none", role="financial").found
    assert spread.min() < 0 < spread.max()
    assert "units" not in [one.kind for one in found]
