"""Figures that are changes already are read as such; levels, rates and surveys that resemble them are left alone."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.store.suggesting import choose_series

from ...support.commands import run
from ...support.faults import as_index, examine, reading_of
from .test_check import MONTHS, sound

CASES = Path(__file__).parent / "cases"


def swinging(memory, mean, size, seed=0):
    """Figures about a mean, each keeping this share of the last one's distance from it."""
    shocks = pd.Series(np.random.default_rng(seed).normal(size=len(MONTHS)), MONTHS)
    swings = shocks.ewm(alpha=1 - memory).mean()
    return (mean + size * (swings - swings.mean()) / swings.std()).round(1)


def read_as(name, figures, **settings):
    """The series' settings beside a sound one, and the options that its open findings suggest."""
    definition, findings = examine({name: figures, "gdp": sound()["gdp"]}, **settings)
    doubts = [one for one in findings if one.mends and not one.mended and one.kind != "stopped"]
    return definition.series[0], [one.mends[0].options for one in doubts]


@pytest.mark.parametrize(
    ("case", "name", "right", "wrong"),
    [
        ("index_on_year", "sold_output_a", {"given_as": "annual_index"}, ["--transform", "sold_output_a=growth"]),
        ("rate_differenced", "unemp_rate", {"transform": "none"}, ["--transform", "unemp_rate=difference"]),
        (
            "rate_as_survey",
            "real_wage_bill",
            {"role": "hard", "delay_days": 40, "transform": "none"},
            ["--role", "real_wage_bill=soft", "--delay", "real_wage_bill=0"],
        ),
    ],
)
def test_new_reads_the_case_rightly_and_check_puts_it_right(case, name, right, wrong, tmp_path):
    folder = tmp_path / case
    assert run("new", folder, CASES / "already-changes" / f"{case}.csv").code == 0
    suggested = read_definition(folder / "monitor.toml")
    assert suggested[name].model_dump(include=set(right)) == right
    assert run("mend", folder, *wrong).err.count("Fix: ") == 1
    run("mend", folder, "--suggested", "all")
    assert read_definition(folder / "monitor.toml") == suggested


@pytest.mark.parametrize(
    ("name", "memory", "transform"),
    [
        ("Arbeitslosenquote", 0.85, "none"),
        ("stopa bezrobocia", 0.3, "none"),
        ("Capacity utilisation rate", 0.5, "none"),
        ("Interest rate", 0.3, "none"),
        ("Real interest rate", 0.96, "difference"),
        ("Saving rate", 0.96, "difference"),
    ],
)
def test_a_rate_about_zero_is_differenced_only_if_it_can_be_a_level(name, memory, transform):
    series, fixes = read_as(name, swinging(memory, 0, 1))
    assert (series.transform, fixes) == (transform, [])
    stored = read_as(name, swinging(memory, 0, 1), **{series.id: {"transform": "difference"}})[1]
    assert stored == [f"--transform {series.id}=none"] * (transform == "none")


@pytest.mark.parametrize(
    ("name", "mean", "size", "role", "is_noted", "is_asked"),
    [
        ("Lohnsumme", 3, 5, "hard", True, False),
        ("Exports", 4, 11, "hard", True, False),
        ("x5", 3, 5, "hard", True, False),
        ("x5", 8, 10, "soft", False, True),
        ("x5", -6, 10, "soft", True, False),
        ("Export order books", 3, 5, "soft", False, False),
        ("Retail survey, % y/y", 3, 5, "hard", False, False),
    ],
)
def test_slow_swings_never_settle_a_role_without_a_word(name, mean, size, role, is_noted, is_asked):
    figures = swinging(0.9, mean, size)
    series, fixes = read_as(name, figures)
    assert (series.role, series.delay_days) == (role, 0 if role == "soft" else 40)
    assert fixes == ["--role x5=hard --delay x5=40"] * is_asked
    assert len(choose_series(reading_of({name: figures, "gdp": sound()["gdp"]}), [], {}, {}, {})[1]) == is_noted


def noisy(size):
    return sound(1)["production"][:"2019-12"] * np.exp(np.random.default_rng(2).normal(0, size, 228))


@pytest.mark.parametrize(
    ("name", "figures", "form"),
    [
        ("x", as_index(noisy(0.08), 12), "annual_index"),
        ("x", as_index(noisy(0.04)[-96:], 12), "annual_index"),
        ("x", as_index(noisy(0.06).groupby(MONTHS[:228].asfreq("Q")).mean(), 4), "annual_index"),
        ("x", swinging(0.5, 105, 5), "annual_index"),
        ("dynamika produkcji", as_index(noisy(0.04), 12), "annual_index"),
        ("rok poprzedni = 100", as_index(noisy(0.04), 12)[-24:], "annual_index"),
        ("x", as_index(noisy(0.04)[-72:], 1), "period_index"),
        ("x", swinging(0.95, 100, 5), None),
        ("x", swinging(0.98, 103, 4) + swinging(0, 0, 2, seed=1), None),
    ],
)
def test_an_index_near_100_is_told_by_what_it_takes_as_100(name, figures, form):
    series, fixes = read_as(name, figures)
    assert [series.given_as, *fixes] in ([form], [None, f"--given-as x={form}"])


@pytest.mark.parametrize("is_index", [True, False])
def test_the_other_series_tell_a_noisy_index_on_the_year_from_a_flat_level(is_index):
    others = {name: sound()[name][:"2019-12"] for name in ("production", "employment")}
    path = 100 * np.log(others["production"]) - np.linspace(0, 35, 228)
    figures = (path.diff(12) if is_index else path).dropna()
    figures += 100 - figures.median() + np.random.default_rng(3).normal(0, 4, figures.size)
    findings = examine(others | {"x": figures.round(1)})[1]
    assert [one.mends[0].options for one in findings] == ["--given-as x=annual_index"] * is_index
