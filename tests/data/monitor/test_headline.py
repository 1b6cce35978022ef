"""Headline figures against arithmetic by hand, and against adding the rows to the data."""

from datetime import date

import numpy as np
import pytest

from greenshoots.data.calendar.periods import parse_period
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.monitor.definition import checked_definition, read_definition
from greenshoots.data.monitor.headline import headline_of, target_headline
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError

from ...support.reference import ROOT

DAY, FIRST = date(2020, 1, 1), 362
FORMS = ["level", "change", "percent", "annualised", "annual"]


def definition_of(top=None, **keys):
    return checked_definition({"format": 1, "name": "x", "series": [{"id": "x"} | keys]} | (top or {}), "test")


def world(figures, **keys):
    """The conversion, the modelled panel and the months of a series with these figures."""
    definition = definition_of(**keys)
    months = [FIRST + k * definition["x"].step for k in range(len(figures))]
    rows = [Row("x", month, DAY, float(value), True) for month, value in zip(months, figures, strict=True)]
    vintages = assemble(definition, rows).vintages
    return headline_of(definition, "x").on(vintages.published(DAY)), vintages.as_of(DAY), months


def by_hand(levels, form, per_year):
    now, before = levels[-1], levels[-2]
    return {
        "level": now,
        "change": now - before,
        "percent": 100 * (now / before - 1),
        "annualised": 100 * ((now / before) ** per_year - 1),
        "annual": 100 * (now / levels[-1 - per_year] - 1),
    }[form]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("transform", ["growth", "difference", "annual_growth"])
@pytest.mark.parametrize("frequency", ["monthly", "quarterly"])
@pytest.mark.parametrize("seasons", [False, True])
def test_a_path_converts_as_if_its_rows_were_published(form, transform, frequency, seasons):
    levels = 500 * np.exp(np.random.default_rng(1).normal(0, 0.02, 100).cumsum())
    keys = {"headline": form, "transform": transform, "frequency": frequency, "adjust_seasons": seasons}
    keys["moving_holidays"] = ["easter", "diwali"] * seasons
    known = 97 if seasons else 85  # without seasons, the path outruns the year that an annual rate looks back
    conversion, _, _ = world(levels[:known], **keys)
    later, panel, months = world(levels, **keys)
    per_year = 12 if frequency == "monthly" else 4
    stated = {months[k]: by_hand(levels[: k + 1], form, per_year) for k in range(known, 100)}
    modelled = {month: panel.value("x", month) for month in stated}
    assert {month: later.history().value("x", month) for month in stated} == pytest.approx(stated)
    assert conversion.figure(months[known], stated[months[known]]) == pytest.approx(levels[known])
    assert conversion.stated_path(modelled) == pytest.approx(stated)
    assert conversion.modelled_path(stated) == pytest.approx(modelled)


@pytest.mark.parametrize(
    ("keys", "figures", "stated"),
    [
        ({"transform": "growth", "given_as": "annualised_rate", "frequency": "quarterly"}, [1, 2.9], 2.9),
        ({"transform": "growth", "given_as": "period_index"}, [101, 99.5], -0.5),
        ({"transform": "growth", "given_as": "fraction", "headline": "annualised"}, [0, 0.01], 12.682503),
        ({"transform": "annual_growth", "given_as": "annual_index"}, [101, 104], 4),
        ({"transform": "growth", "given_as": "log10", "headline": "change"}, [2, 3], 900),
        ({"transform": "growth", "given_as": "log"}, [0, np.log(1.5)], 50),
        ({"transform": "growth", "given_as": "log100"}, [0, 100 * np.log(1.5)], 50),
        ({"headline": "percent"}, [0.2, -0.4], -0.4),
        ({"headline": "change", "role": "soft"}, [52, 49], -3),
    ],
)
def test_figures_given_in_other_forms(keys, figures, stated):
    conversion, _, _ = world(figures[:1], **keys)
    later, panel, (_, month) = world(figures, **keys)
    assert later.history().value("x", month) == pytest.approx(stated)
    assert conversion.modelled(month, stated) == pytest.approx(panel.value("x", month))
    assert conversion.figure(month, stated) == pytest.approx(figures[1])


def test_what_cannot_be_converted_is_refused():
    jobs, _, months = world([1000, 1010], transform="growth", headline="change")
    with pytest.raises(MonitorError, match="rests on 2000-05, which has no figure"):
        jobs.modelled(months[-1] + 2, 5)
    assert np.isnan(jobs.stated(months[-1] + 2, 0.1))
    with pytest.raises(MonitorError, match="not a possible figure"):
        jobs.modelled(months[-1] + 1, -1010)
    with pytest.raises(MonitorError, match="read as: % on the month"):
        world([1000, 1010], transform="growth")[0].modelled(months[-1] + 1, -275)
    with pytest.raises(MonitorError, match="cannot be had from rates"):
        definition_of(transform="growth", given_as="fraction", headline="level")


@pytest.mark.parametrize("keys_removed", [False, True])
@pytest.mark.parametrize(
    ("name", "stated", "phrase", "unit"),
    [
        ("payrolls", -275.2, "−275,000 on the month", "thousand, change on the month"),
        ("gdp", 2.92, "+2.9% at an annual rate", "% at an annual rate"),
        ("unemployment", 5.0, "5.0%", "%"),
        ("ip", -0.71, "−0.7% on the month", "% on the month"),
        ("term_spread", 1.5, "1.50 percentage points", "percentage points"),
    ],
)
def test_us_figures_read_as_announced(name, stated, phrase, unit, keys_removed):
    us = read_definition(ROOT / "data/bundled/us/monitor.toml")
    if keys_removed:  # as in a copy saved before there were any
        bare = [one.model_copy(update={"headline": None, "published_unit": None}) for one in us.series]
        us = us.model_copy(update={"series": bare})
    assert (headline_of(us, name).phrase(stated), headline_of(us, name).unit) == (phrase, unit)


def test_the_target_is_stated_by_quarter():
    monthly = target_headline(definition_of({"target": "x"}, transform="growth", headline="annualised"))
    assert monthly.rescaled(100 * np.log(1.01)) == pytest.approx(4.060401)
    assert monthly.slope(0.2, 0.7) * 0.5 == pytest.approx(monthly.rescaled(0.7) - monthly.rescaled(0.2))
    assert (
        target_headline(definition_of({"target": "x"}, transform="growth", headline="level")).unit == "% on the quarter"
    )
    assert target_headline(definition_of({"target": "x"})).phrase(0.31) == "+0.3% on the quarter"


def test_true_vintages_give_the_headlines_of_the_day(reference):
    """The BLS announced 80,000 jobs lost in March 2008, and the BEA growth of 0.6% in that quarter."""
    dataset = read_dataset(reference / "monitors" / "us-vintages")
    published, march = dataset.vintages.published(date(2008, 5, 16)), parse_period("2008-03")[0]
    forms = {name: headline_of(dataset.definition, name) for name in ("payrolls", "gdp")}
    said = [form.phrase(form.on(published).history().value(name, march)) for name, form in forms.items()]
    assert said == ["−80,000 on the month", "+0.6% at an annual rate"]
    jobs = published.value("payrolls", march)
    assert forms["payrolls"].on(published).modelled(march + 1, -275) == pytest.approx(100 * np.log(1 - 275 / jobs))
