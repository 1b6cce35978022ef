from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenshoots.dashboard.questions.board import left_out
from greenshoots.dashboard.wording.world import headline
from greenshoots.data.calendar.periods import month_of
from greenshoots.data.catalogue import economy_of, find, weight_of
from greenshoots.data.monitor.definition import Definition
from greenshoots.model.world.board import Board, Row
from greenshoots.model.world.entry import Entry, Identity, Recipe, Summary

DAY = date(2012, 6, 15)


def row(name, path=(0.5,), before=0.5, behind=1, doubted=False, **head):
    definition = Definition.model_validate({"format": 1, "name": name, "series": [{"id": "x"}]} | head)
    identity = Identity(definition, economy_of(definition), weight_of(definition), DAY)
    summary = Summary(path[-1], before, month_of(DAY) - behind, DAY, "true vintages", np.array(path), doubted)
    return Row(Entry(name, Path(name), Recipe()), name, identity, summary)


def board(*rows):
    return Board(DAY, DAY, rows)


def test_no_output_is_counted_twice():
    euro, germany, us = (find(name).weight for name in ("euro-area", "germany", "us"))
    found = board(row("Euro area"), row("Germany"), row("Germany, as announced"), row("United States"))
    assert found.weights * (euro + us) == pytest.approx([euro - germany, germany / 2, germany / 2, us])


def test_a_trial_changes_nothing_in_the_index():
    real = row("Euro area", (0.9,)), row("United States", (0.2,))
    found = board(*real, row("Germany", trial=True), row("United States, again", trial=True, weight=5))
    assert (found.weakness, found.weights[2:].tolist()) == (board(*real).weakness, [0, 0])
    assert left_out(found, 2) == "It is a trial."
    assert board(row("Germany", trial=True), row("Drawn", simulated=True)).weights.tolist() == [0, 1]


def test_a_monitor_of_prices_is_no_part_of_the_index():
    prices = row("Inflation", (0.9,))
    series = [one.model_copy(update={"label": "Consumer prices"}) for one in prices.identity.definition.series]
    definition = prices.identity.definition.model_copy(update={"series": series})
    found = board(row("Germany", (0.2,)), replace(prices, identity=prices.identity._replace(definition=definition)))
    assert (found.weakness, left_out(found, 1)) == (0.2, "It follows prices, and not activity.")


def test_a_doubted_monitor_changes_nothing_in_the_index_until_it_is_let_in():
    real, doubted = (row("Euro area", (0.9,)), row("United States", (0.2,))), row("Germany", doubted=True)
    misread = row("China")
    misread = replace(misread, identity=misread.identity._replace(misread="Add it again."))
    found = board(*real, doubted, misread)
    assert (found.weakness, found.weights[2:].tolist()) == (board(*real).weakness, [0, 0])
    assert ("mend FOLDER --accept" in left_out(found, 2), left_out(found, 3)) == (True, "Add it again.")
    assert replace(found, count_doubted=True).weights.all()
    assert "until the doubts" in headline(board(doubted, row("Drawn", simulated=True)))


def test_a_stated_weight_holds_and_an_unknown_one_is_the_median():
    rows = row("Germany", weight=1), row("A", weight=2), row("B", weight=9), row("C"), row("D", weight=0)
    assert board(*rows).weights * 14 == pytest.approx([1, 2, 9, 2, 0])
    assert board(row("A"), row("B")).weights.tolist() == [0.5, 0.5]
    assert np.isnan(board(row("A", weight=0)).weakness)


def test_a_monitor_counts_from_its_start_until_six_months_after_its_figures():
    found = board(row("A", [0.0] * 5), row("B", [1.0] * 4, behind=8))
    assert found.history.tolist() == [0, 0.5, 0.5, 0, 0]
    assert board(row("A", [0.2], behind=30), row("B", [0.4], behind=8)).weakness == pytest.approx(0.3)


def test_simulations_count_only_among_themselves():
    drawn = row("Drawn", [1.0], simulated=True)
    assert board(drawn, row("Spain", [0.25])).weakness == 0.25
    assert board(drawn).weakness == 1


chances = st.floats(0, 1)
names = st.sampled_from(["Euro area", "Germany", "Italy", "Japan", "Ruritania"])


@given(st.lists(st.tuples(names, st.lists(chances, min_size=1, max_size=9), chances, st.integers(0, 9)), min_size=1))
def test_the_parts_add_up_in_any_order(parts):
    rows = [row(*part) for part in parts]
    found = board(*rows)
    assert found.weights.sum() == pytest.approx(1)
    assert found.weakness == pytest.approx(np.average([one.probability for one in rows], weights=found.weights))
    assert found.impacts.sum() == pytest.approx(found.weakness - found.before, abs=1e-12)
    assert board(*rows[::-1]).history == pytest.approx(found.history)
