"""Each kind of fault is named, with a mend that works; sound series and true crashes raise nothing."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.health import Edit, check, edited, findings_for, suggested_edits
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.store.suggesting import pseudo_rows, suggest_series
from greenshoots.data.support.folders import BUNDLED

from ...support.faults import FAULTS, examine, reading_of

MONTHS = pd.period_range("2001-01", "2024-12", freq="M")
LEVELS = ("production", "employment", "turnover", "gdp")


def sound(seed=0):
    """Many kinds of series, rounded as publishers round them, with two recessions and the crash of 2020."""
    rng = np.random.default_rng(seed)

    def noise(size):
        return pd.Series(rng.normal(0, size, len(MONTHS)), MONTHS)

    cycle = 0.3 + noise(0.6)
    for first, last in (("2008-06", "2009-05"), ("2012-01", "2012-10")):
        cycle[first:last] -= 1.6
    cycle["2020-03":"2020-07"] += [-9, -22, 12, 12, 4]
    mood = cycle.clip(-5).ewm(alpha=0.2).mean()

    def level(start, loading, own):
        return start * np.exp((loading * cycle + noise(own)).cumsum() / 100)

    return {
        "production": level(80, 1, 0.7).round(1),
        "employment": level(21000, 0.3, 0.1).round(),
        "turnover": (level(3.1e9, 1.2, 0.5) * np.exp(noise(0.008))).round(-5),
        "gdp": level(2500, 0.7, 0.2).groupby(MONTHS.asfreq("Q")).sum().round(1),
        "unemployment rate": (9 - (0.06 * (cycle - 0.2) + noise(0.04)).cumsum()).round(1),
        "orders, % m/m": (cycle + noise(1.5)).round(1),
        "x17": (20 * mood - 3 + noise(3)).round(1),
        "pmi": (50 + 6 * mood + noise(0.8)).round(1),
        "policy rate": pd.Series(np.repeat([4, 2, 4.25, 1, 0.25, 0, 0, 0.5], 36), MONTHS),
    }


def kinds(findings):
    return sorted((one.series, one.kind) for one in findings)


@pytest.mark.parametrize("seed", range(6))
def test_sound_series_and_a_true_crash_raise_nothing(seed):
    definition, findings = examine(sound(seed))
    assert findings == []
    assert definition.target == "gdp"
    assert [(one.transform, one.role) for one in definition.series] == [
        *[("growth", "hard")] * 4,
        ("difference", "hard"),
        ("none", "hard"),
        *[("none", "soft")] * 2,
        ("difference", "financial"),
    ]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_its_suggested_mend_ends_it(fault):
    expected, spoil = FAULTS[fault]
    for seed, name in enumerate(LEVELS):
        columns = {key: value for key, value in sound(seed).items() if key in LEVELS}
        columns[name] = spoil(columns[name], np.random.default_rng(seed))
        definition, findings = examine(columns)
        assert {one.series for one in findings} == {name}
        assert {one.kind for one in findings} & set(expected.split())
        rows = pseudo_rows(reading_of(columns).rows, {one.id: one for one in definition.series})
        mended = edited(definition, suggested_edits(definition, rows, [name]))
        assert [one for one in findings_for(mended, rows) if not one.mended and one.kind != "stopped"] == []
        if "year" not in fault:
            assert mended[name].transform == "growth"


@pytest.mark.parametrize("seed", range(3))
def test_one_bad_cell_never_changes_a_suggestion(seed):
    rng, columns = np.random.default_rng(seed), sound(seed)
    columns["hotel nights"] = columns["production"] * np.tile([5, 5, 6, 8, 10, 13, 15, 15, 11, 8, 6, 5], 24)
    columns["totals"] = columns["turnover"].groupby(MONTHS.year).cumsum()
    columns["logged"] = np.log(columns["production"]).round(5)
    columns["x3"] = (100 * columns["production"].pct_change(12)).round(1).dropna()

    def suggested(table):
        offered = suggest_series(reading_of(table))
        return {one.file_id: (one.series.transform, one.series.role, one.series.given_as) for one in offered}

    expected = suggested(columns)
    for bad in (0, -999, 1e9, -3.5):
        for place in (0, -1, rng.integers(1, 90)):
            spoilt = {name: one.mask(one.index == one.index[place], bad) for name, one in columns.items()}
            assert suggested(spoilt) == expected, (bad, place)


def changed(name, change):
    columns = sound()
    return columns | {name: change(columns)}


def since(period, series, change):
    return series.mask(series.index >= period, change(series))


@pytest.mark.parametrize(
    ("name", "change", "kind", "words"),
    [
        ("rebased", lambda c: (c["production"] * 1.37).round(1), "copy", "moves exactly like"),
        ("production_late", lambda c: c["production"].shift(2).dropna(), "copy", "moved by 2 months"),
        ("x17", lambda c: c["x17"].mask(MONTHS == "2015-03", -99.9), "missing_code", "-99.9 in 2015-03"),
        ("pmi", lambda c: since("2024-11", c["pmi"], lambda _: 0), "zeros", "0 in 2024-11 to 2024-12"),
        ("pmi", lambda c: since("2016-01", c["pmi"], lambda x: x - 50), "break", "in 2016-01"),
        ("orders, % m/m", lambda c: since("2024-07", c["orders, % m/m"], lambda _: 0), "zeros", "2024-07 to 2024-12"),
        ("orders, % m/m", lambda c: c["orders, % m/m"].mask(MONTHS == "2023-03", 104.2), "outlier", "2023-03"),
        ("unemployment rate", lambda c: since("2015-01", c["unemployment rate"], lambda x: x / 100), "units", "100"),
        ("production", lambda c: c["production"].mask(MONTHS.year == 2015, c["production"] / 2), "outlier", "2015-12"),
        ("production", lambda c: c["production"].mask(MONTHS == "2001-01", 8), "outlier", "of 8 in 2001-01"),
        ("production", lambda c: since("2020-05", c["production"], lambda x: x * 1000), "units", "from 2020-05"),
        ("production", lambda c: c["production"].where(MONTHS.month % 3 == 1).ffill(), "frequency", "quarter"),
        (
            "employment",
            lambda c: c["employment"].where(MONTHS.month % 3 == 0).interpolate().dropna().round(),
            "frequency",
            "straight line",
        ),
        ("production", lambda c: 100 * c["production"] / c["production"].shift(12), "year_on_year", "as 100"),
        ("production", lambda c: 100 * c["production"] / c["production"].shift(1), "transform", "as 100"),
        ("gdp", lambda c: (100 * ((c["gdp"] / c["gdp"].shift()) ** 4 - 0.99)).round(1), "annualised", "annualised"),
        ("gdp", lambda c: c["gdp"].pct_change().round(4), "units", "fractions"),
        ("production", lambda c: since("2020-01", c["production"], lambda x: x * 1.4), "break", "in 2020-01"),
        ("employment", lambda c: c["employment"] * np.where(MONTHS == "2020-04", 13, 1), "outlier", "in 2020-04"),
        ("millions", lambda c: (c["employment"] / 1000).round(1), "copy", "moves exactly like employment"),
        ("gdp", lambda c: (100 * np.log(c["gdp"])).round(5), "logs", "100 times"),
        ("gdp", lambda c: np.log10(c["gdp"]).round(7), "logs", "base 10"),
        ("gdp", lambda c: (100 * np.log(c["gdp"])).round(1), "logs", "seems to be given as 100 times"),
        ("gdp", lambda c: np.log(c["gdp"]).round(2), "logs", "seems to be given as natural logs"),
        ("cpi", lambda _: sound(1)["employment"], "role", "prices"),
        ("young", lambda _: sound(1)["production"][-30:], "short", "29 usable"),
    ],
)
def test_further_faults(name, change, kind, words):
    findings = examine(changed(name, change))[1]
    assert [one.kind for one in findings] == [kind]
    assert words in findings[0].message


def test_a_break_is_not_hidden_by_the_recession_around_it():
    columns = {name: sound()[name] for name in LEVELS}
    columns["production"] = since("2008-12", columns["production"], lambda x: x * 1.25)
    assert [(one.kind, one.period) for one in examine(columns)[1]] == [("break", "2008-12")]


def test_a_stated_headline_does_not_bar_a_mend():
    definition, _ = examine({"gdp": sound()["gdp"]}, gdp={"headline": "percent"})
    mended = edited(definition, [Edit("gdp", "given_as", "annual_rate")])["gdp"]
    assert (mended.transform, mended.headline) == ("annual_growth", None)


def test_a_row_copied_down_shows_in_its_series_together():
    columns = {name: sound()[name] for name in LEVELS[:3]}
    copied = {name: one.mask(one.index == "2024-12", one["2024-11"]) for name, one in columns.items()}
    assert kinds(examine(copied)[1]) == [(name, "carried_forward") for name in sorted(columns)]
    assert examine(columns | {"production": copied["production"]})[1] == []


@pytest.mark.parametrize(
    ("settings", "kind", "options"),
    [
        ({"production": {"transform": "none"}}, "transform", "--transform production=growth"),
        ({"orders_m_m": {"transform": "difference"}}, "transform", "--transform orders_m_m=none"),
        ({"x17": {"role": "hard"}}, "role", "--role x17=soft"),
        ({"policy_rate": {"role": "hard"}}, "role", "--role policy_rate=financial"),
    ],
)
def test_settings_that_do_not_suit_the_figures(settings, kind, options):
    (finding,) = examine(sound(), **settings)[1]
    assert (finding.kind, finding.mends[0].options) == (kind, options)


@pytest.mark.parametrize(
    ("label", "form"),
    [
        ("Real GDP, percent change from preceding period, seasonally adjusted annual rate", "annualised_rate"),
        ("GDP growth (annual % change)", "annual_rate"),
        ("国内生产总值同比增速", "annual_rate"),
        ("GDP, q/q growth", None),
    ],
)
def test_a_name_can_settle_the_form(label, form):
    (offered,) = suggest_series(reading_of({label: 100 * sound()["gdp"].pct_change()}))
    assert offered.series.given_as == form


def test_the_target_is_real_gdp_itself():
    names = ("GDP deflator", "GDP, current prices", "GDP per capita", "GDP, chained volume measures")
    columns = {name: sound(seed)["gdp"] for seed, name in enumerate(names)}
    definition, _ = examine(columns)
    assert definition[definition.target].name == names[-1]
    rows = pseudo_rows(reading_of(columns).rows, {one.name: one for one in definition.series})
    for wrong in (*(one.id for one in definition.series[:-1]), None):
        found = findings_for(definition.model_copy(update={"target": wrong}), rows)
        assert [one.mends[0].options for one in found if one.kind == "target"] == [f"--target {definition.target}"]


@pytest.mark.parametrize(
    ("other", "real"),
    [
        ("GDP", "GDPC1"),
        ("NGDP_SA_XDC", "NGDP_R_SA_XDC"),
        ("PIB a precios corrientes", "PIB a precios constantes"),
        ("BIP, jeweilige Preise", "BIP, preisbereinigt, verkettet"),
        ("GDP from Mining", "Gross domestic product at market prices"),
        ("Non-oil real GDP", "GDP"),
        ("名目国内総生産", "実質国内総生産"),
    ],
)
def test_real_gdp_is_told_from_its_neighbour(other, real):
    definition, findings = examine({other: sound(0)["gdp"], real: sound(1)["gdp"]})
    assert (definition[definition.target].name, findings) == (real, [])


def test_a_finding_uses_nothing_from_later_days_and_an_old_one_is_not_serious():
    columns = changed("production", lambda c: since("2015-03", c["production"], lambda x: x * 0.8))
    definition, (finding,) = examine(columns)
    rows = pseudo_rows(reading_of(columns).rows, {one.name: one for one in definition.series})
    whole = assemble(definition, rows)
    for day, expected in ((date(2015, 5, 9), []), (date(2015, 5, 10), [True]), (date(2020, 6, 15), [False])):
        assert check(whole, day) == findings_for(definition, [row for row in rows if row.vintage <= day])
        assert [one.serious for one in check(whole, day)] == expected
    accepted = check(replace(whole, definition=edited(definition, [finding.accepting])))
    assert [(one.kind, one.mended) for one in accepted] == [("accepted", True)]


@pytest.mark.parametrize("name", ["us", "brazil"])
def test_the_bundled_monitors_raise_nothing_even_in_a_crash(name):
    dataset = read_dataset(BUNDLED / name)
    for day in (date(2009, 2, 15), date(2016, 1, 28), date(2020, 5, 20), date(2020, 7, 20), date(2021, 5, 15), None):
        assert [one for one in check(dataset, day) if day is None or one.kind != "short"] == []


def test_a_vintage_that_was_published_unadjusted_is_caught_on_its_day(reference):
    dataset = read_dataset(reference / "monitors" / "us-wide")
    assert ("claims", "seasonal") in kinds(check(dataset, date(2015, 4, 15)))
    assert check(dataset) == []
