"""The level of the view, split among blocks."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.monitor.blocks import block_of, blocks, suggested_block
from greenshoots.data.monitor.definition import Series
from greenshoots.model import Monitor
from greenshoots.model.real_time.explanation import RECENT_MONTHS
from greenshoots.model.real_time.momentum import breadth

from ...support.commands import run
from ...support.models import QUICK_MODELS

DAY, SINCE = "2008-10-20", "2008-08-31"


def grouped(economy, folder, block, order=list):
    series = order([one | {"block": block(one["id"])} for one in economy.series])
    return Monitor.open(replace(economy, series=list(series)).write(folder)).as_of(DAY)


@pytest.mark.parametrize("model", QUICK_MODELS)
def test_blocks_add_up_to_the_level_and_to_the_change(economy_folder, model):
    monitor = Monitor.open(economy_folder, model=model)
    why, news = (day := monitor.as_of(DAY)).explain(), day.news(SINCE)
    sums = why.blocks[["impact", "factor_impact", "gdp_impact"]].sum(skipna=False)
    found = sums + np.array([why.baseline, why.factor_baseline, why.gdp_baseline])
    nowcast = day.gdp["mean"].get("2008Q4", math.nan)
    assert found.tolist() == pytest.approx([day.probability, why.factor, nowcast], abs=1e-9, nan_ok=True)
    by_block = news.contributions.groupby("block", dropna=False)["impact"].sum(min_count=1)
    assert by_block.sum(min_count=1) == pytest.approx(news.after - news.before, abs=1e-9, nan_ok=True)
    assert by_block.index.dropna().isin(why.blocks.index).all()


def test_the_parts_are_the_mean_effects_of_monitors_that_lack_the_figures(economy, tmp_path):
    """By brute force, on files from which the figures are withdrawn that day. The fit is January's throughout."""
    block = {"jobs": "a", "mood": "b"}
    why = (day := grouped(economy, tmp_path / "all", lambda name: block.get(name, "c"))).explain()
    rows = economy.until(DAY).rows
    months = pd.PeriodIndex([pd.Period(period).asfreq("M", "end") for period in rows["period"]])
    recent = rows[months > day.latest_month - RECENT_MONTHS].drop_duplicates(["series", "period"])

    def chance(seen):
        gone = recent[~recent["series"].map(lambda name: block.get(name, "c")).isin(seen)]
        kept = rows[~((rows["vintage"] == DAY) & rows.index.isin(gone.index))]
        changed = replace(economy, rows=pd.concat([kept, gone.assign(vintage=DAY, value=np.nan)]))
        return Monitor.open(changed.write(tmp_path / f"with {''.join(seen)}")).as_of(DAY).probability

    known = {seen: chance(seen) for size in range(4) for seen in itertools.combinations("abc", size)}
    for name in "abc":
        befores = [order[: order.index(name)] for order in itertools.permutations("abc")]
        effects = [known[tuple(sorted((*one, name)))] - known[tuple(sorted(one))] for one in befores]
        assert why.blocks.loc[name, ["impact", "alone"]].tolist() == pytest.approx(
            [np.mean(effects), known[(name,)]], abs=1e-6
        )
    assert why.baseline == pytest.approx(known[()], abs=1e-6)


def test_neither_order_nor_names_matter_and_one_block_takes_all(economy, tmp_path):
    own = grouped(economy, tmp_path / "own", lambda name: name).explain()
    turned = grouped(economy, tmp_path / "turned", lambda name: name[::-1], reversed).explain()
    pd.testing.assert_frame_equal(own.blocks, turned.blocks.rename(lambda name: name[::-1]).loc[own.blocks.index])
    one = grouped(economy, tmp_path / "one", lambda _: "all").explain()
    assert one.blocks.loc["all", ["impact", "alone"]].tolist() == [one.probability - one.baseline, one.probability]
    assert one.baseline == own.baseline


def test_it_does_not_look_ahead(economy, economy_folder, tmp_path):
    days = [Monitor.open(folder).as_of(DAY) for folder in (economy_folder, economy.until(DAY).write(tmp_path))]
    for table in (lambda day: day.explain().blocks, lambda day: day.momentum, lambda day: day.rules):
        pd.testing.assert_frame_equal(*map(table, days))


def test_the_command_gives_the_contracts_fields_or_says_why_not(economy_folder):
    found = run("explain", economy_folder, "--as-of", DAY, "--json").json()
    assert found["baseline"] + sum(one["impact"] for one in found["blocks"]) == pytest.approx(found["probability"])
    assert (found["month"], found["rules"][0]["name"]) == ("2008-10", "two-quarters")
    assert found["rules"][0].keys() >= {"period", "value", "threshold", "signal"}
    assert "against a neutral" in run("explain", economy_folder, "--as-of", DAY).out
    assert "no probability to explain" in run("explain", economy_folder, "--model", "linear").err
    news = run("news", economy_folder, "--from", SINCE, "--to", DAY, "--json").json()["contributions"]
    assert {one["block"] for one in news if one["series"] == "jobs"} == {"labour"}


@pytest.mark.parametrize(
    ("label", "role", "block"),
    [
        ("Production without construction", "hard", "production"),
        ("Real manufacturing and trade sales", "hard", "spending"),
        ("Extra-area exports", "hard", "trade"),
        ("Building permits", "leading", "housing"),
        ("Employment expectations", "soft", "surveys"),
        ("Business confidence", "financial", "surveys"),
        ("Rainfall", "hard", "other"),
    ],
)
def test_a_series_that_names_no_block_gets_the_one_that_its_label_suggests(label, role, block):
    assert suggested_block(Series(id="x", label=label, role=role)) == block


def test_an_early_estimate_follows_its_figure_and_the_users_own_blocks_come_last(economy, tmp_path):
    definition = Monitor.open(economy.with_series("gdp", block="Accounts").write(tmp_path)).definition
    assert (block_of(definition, "flash"), list(blocks(definition))[-1]) == ("Accounts", "Accounts")


def test_most_indicators_fall_in_a_recession_and_turn_up_after_it():
    moves = Monitor.open("us").as_of("2010-12-31").momentum
    assert (moves.loc["2009-01", ["payrolls", "unemployment", "claims"]] < -1).all()
    counts = breadth(moves)
    shares = counts.div(counts["counted"], axis=0)
    assert shares["falling"]["2009-01"] > 0.75 > 0.25 > shares["falling"]["2010-05"]
    assert shares["turned_up"]["2009-06":"2009-09"].max() > 0.3 > shares["turned_up"]["2008-11"]
