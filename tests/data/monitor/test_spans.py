"""The change across a gap: in the panel, in headline form, in the calendar and in the health check."""

from datetime import date
from itertools import islice

import numpy as np
import pytest

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.chronology.choosing import _dated_from_target
from greenshoots.data.health import check
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.next_releases import coming_periods
from greenshoots.data.monitor.panel import Panel, Span

from ...support.levels import FIRST, GAP, LATER, dataset_of, wandering


def spans(levels, **keys):
    return {
        month - FIRST: span[:2]
        for month, span in dataset_of(levels, **keys).vintages.as_of(LATER).spans_of("x").items()
    }


def test_a_level_after_a_gap_is_a_change_over_the_months_spanned():
    assert spans([4, GAP, 5.5, 6, GAP, GAP, 3], transform="difference") == {2: (1.5, 2), 6: (-3, 3)}
    growth = pytest.approx((100 * np.log(0.9), 6))
    assert spans([100, GAP, 90], transform="growth", frequency="quarterly") == {6: growth}
    assert spans(np.log([100, GAP, 90]), transform="growth", frequency="quarterly", given_as="log") == {6: growth}
    assert spans([4, 99, 6], transform="difference", leave_out=[period_name(FIRST + 1)]) == {2: (2, 2)}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"transform": "annual_growth"},
        {"transform": "growth", "given_as": "period_index"},
        {"transform": "growth", "splice": [period_name(FIRST + 1)]},
        {"transform": "growth", "splice": [period_name(FIRST + 2)]},
    ],
)
def test_rates_and_splices_have_no_span(keys):
    assert spans([100, GAP, 90], **keys) == {}


@pytest.mark.parametrize("missing", [[100], range(4, 120, 12)])
def test_a_span_loses_the_seasons_of_its_months(missing):
    levels = np.cumsum(0.5 + np.tile([5, -3, 0, 1, 8, 2, -9, 0, 1, -2, -4, 1], 10))
    levels[list(missing)] = GAP
    assert spans(levels, transform="difference", adjust_seasons=True)[101] == pytest.approx((1.0, 2))


def test_a_panel_carries_its_spans():
    panel = Panel(("a", "b"), 0, np.array([[1.0, 1.0]])).with_values({("a", 2): Span(3.0, 2)})
    assert np.isnan(panel.value("a", 2))
    assert (panel.last_month(), panel.last_month("b"), panel.months("a").tolist()) == (2, 0, [0, 2])
    assert panel.spread("a", 1).tolist() == [1, 1.5, 1.5]
    assert panel.select(("a",)).spans == panel.between(2, 9).spans == {("a", 2): Span(3, 2)}
    assert panel.select(("b",)).spans == panel.between(0, 2).spans == panel.with_values({("a", 2): 1.0}).spans == {}


@pytest.mark.parametrize(
    ("form", "phrase"),
    [
        ("level", "121.0"),
        ("change", "+21.0 over 2 months"),
        ("percent", "+21.0% over 2 months"),
        ("annualised", "+213.8% at an annual rate over 2 months"),
    ],
)
@pytest.mark.parametrize("transform", ["growth", "difference", "annual_growth"])
def test_a_headline_after_a_gap_says_what_it_covers(form, phrase, transform):
    def conversion(levels):
        dataset = dataset_of(levels, transform=transform, headline=form)
        return headline_of(dataset.definition, "x").on(dataset.vintages.published(LATER))

    after, month = conversion([90, 100, GAP, 121]), FIRST + 3
    stated = after.history().value("x", month)
    assert after.headline_in(month).phrase(stated, decimals=1) == phrase
    assert conversion([90, 100]).figure(month, stated) == pytest.approx(121)


@pytest.mark.parametrize(
    ("levels", "leave_out", "coming"),
    [
        ([1, 2, GAP, 3], [], [4, 5]),
        ([1, 2, 3], ["2000-06..2000-07"], [5, 6]),
        ([1, 2, 3], ["2000-06..2099-12"], [3, 4]),
        ([1, GAP, GAP] * 3 + [1], [], [12, 15]),
        ([1, GAP, GAP] * 3 + [1, 1], [], [11, 12]),
    ],
)
def test_the_next_release_skips_what_is_known_not_to_come(levels, leave_out, coming):
    dataset = dataset_of(levels, leave_out=leave_out)
    found = coming_periods(dataset.definition["x"], dataset.vintages.published(LATER))
    assert [month - FIRST for month in islice(found, 2)] == coming


def test_a_fall_across_a_gap_dates_a_recession():
    levels = np.r_[100 + np.arange(20), GAP, 100 + np.arange(20)]
    dataset = dataset_of(levels, {"target": "x"}, transform="growth", frequency="quarterly")
    assert len(_dated_from_target(dataset, LATER).recessions) == 1


def findings(levels, top=None, **keys):
    dataset = dataset_of(levels, top, **keys)
    day = date.fromisoformat(f"{period_name(FIRST + len(levels))}-20")
    return [one for one in check(dataset, day) if not one.mended]


def without(levels, *positions):
    return np.where(np.isin(np.arange(len(levels)), positions), GAP, levels)


def test_gaps_and_quarterly_stretches_that_are_read_raise_nothing():
    assert findings(without(wandering(120), 50, 118), transform="growth") == []
    assert findings(without(wandering(120), *(k for k in range(90) if k % 3)), transform="growth") == []
    (found,) = findings(without(wandering(121), *(k for k in range(121) if k % 3)), transform="growth")
    assert (found.kind, found.serious, found.mends) == ("frequency", False, ())


@pytest.mark.parametrize(
    ("missing", "top", "keys", "cause", "serious"),
    [
        (107, None, {"transform": "annual_growth"}, "a year before", True),
        (-1, None, {"transform": "growth", "splice": ["2010-02"]}, "new base", True),
        (118, {"model": {"robust": False}}, {"transform": "growth"}, "robust = false", True),
        (118, None, {"transform": "growth", "role": "leading"}, "The outlook", False),
    ],
)
def test_the_check_names_a_newest_figure_that_is_not_read(missing, top, keys, cause, serious):
    (found,) = findings(without(wandering(120), missing), top, **keys)
    assert (found.kind, found.period, found.serious) == ("unread", "2010-02", serious)
    assert "newest" in found.fact
    assert cause in found.reason


def test_the_check_names_other_figures_that_are_not_read():
    (old,) = findings(without(wandering(120), 50), transform="annual_growth")
    assert (old.kind, old.period, old.serious) == ("unread", "2005-05", False)
    totals = wandering(120).reshape(-1, 12).cumsum(1).ravel()
    totals[-1] = totals[-2] - 1
    (fallen,) = findings(totals, transform="growth", given_as="year_to_date", year_starts=3)
    assert "no level above zero" in fallen.reason
    (short,) = findings(wandering(20), transform="growth")
    assert "leaves it out until it has 24 months" in short.reason
