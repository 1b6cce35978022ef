"""Proposing series from many, and the record of doing so."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from greenshoots.dashboard.questions import variants as questions
from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.store.candidates import Candidates
from greenshoots.data.support.progress import listening
from greenshoots.model import Monitor, MonitorError

from ...support.cycles import Cycle, dataset_of

LATE = ("2021-01-01", None, None)


@pytest.fixture(scope="module")
def narrow(cycle, figures):
    return cycle.economy({"output": figures["output"]})


def chosen(narrow, wide, folder, days=LATE):
    monitor = Monitor(dataset_of(narrow))
    return questions.choose(monitor, questions.offer(monitor, Candidates.in_monitor(wide.write(folder))), days)


def names(choice):
    return [step.series for step in choice.proposal.steps]


@pytest.fixture(scope="module")
def wide(cycle):
    return cycle.economy(Cycle(3, years=22).candidates(good=3, useless=30))


@pytest.fixture(scope="module")
def choice(narrow, wide, tmp_path_factory):
    return chosen(narrow, wide, tmp_path_factory.mktemp("wide"))


def test_good_series_are_found_among_useless_ones(choice):
    assert len(names(choice)) >= 2
    assert all(name.startswith("good") for name in names(choice))
    assert choice.proposal.scores.gdp.b < choice.proposal.scores.gdp.a


def test_noise_alone_leaves_the_monitor_as_it_is(narrow, wide, tmp_path):
    choice = chosen(narrow, wide.only("gdp", *(f"useless{k}" for k in range(30))), tmp_path)
    assert names(choice) == []
    assert choice.proposal.scores.probability.verdict == "no evidence"


def test_each_year_is_read_with_the_series_chosen_for_it(narrow, wide, choice):
    added = wide.only(*choice.proposal.by_year[2022])
    together = replace(narrow, series=narrow.series + added.series, rows=pd.concat([narrow.rows, added.rows]))
    day = Monitor(dataset_of(together)).as_of("2022-07-31")
    assert choice.proposal.readings["probability"][day.month.ordinal] == day.probability


def test_neither_later_figures_nor_recession_dates_bear_on_a_years_choice(narrow, wide, choice, cycle, tmp_path):
    """From 2023 on, a useless series turns into the cycle itself, and the good ones stop."""
    rows, later = wide.rows.copy(), wide.rows["period"] >= "2023"
    rows.loc[later & (rows["series"] == "useless0"), "value"] = cycle.factor[-24:]
    rows = rows[~(later & rows["series"].str.startswith("good"))]
    other = chosen(narrow.headed(chronology=[["2012-01", "2019-01"]]), replace(wide, rows=rows), tmp_path).proposal
    before = slice(None, pd.Period("2022-12").ordinal)
    pd.testing.assert_frame_equal(other.readings.loc[before], choice.proposal.readings.loc[before], check_exact=True)
    assert other.by_year[2023] == choice.proposal.by_year[2023]
    assert not other.readings.equals(choice.proposal.readings)


def test_of_two_alike_the_earlier_is_taken_and_its_copy_is_not(narrow, cycle, figures, tmp_path):
    jobs = figures["jobs"]
    offered = {"a_late": jobs, "b_early": jobs + figures["weather"] / 4, "c_again": 3 * figures["output"] + 1}
    offered |= {"d_stopped": np.where(cycle.months < "2018-01", cycle.factor, np.nan), "e_cpi": cycle.factor}
    choice = chosen(narrow, cycle.economy(offered, {"a_late": 75, "b_early": -3}), tmp_path, ("2024-01-01", None, None))
    assert names(choice) == ["b_early"]
    copies = {one["series"]: (one["of"], one["held"]) for one in choice.fields()["copies"]}
    assert (copies["c_again"], copies["gdp_2"]) == (("output", True), ("gdp", True))
    assert copies["a_late"] == ("b_early", False)
    assert "could not be tested: d_stopped" in choice.proposal.warnings[-1]


def test_a_series_that_only_later_becomes_a_copy_is_no_copy_yet(narrow, cycle, figures, tmp_path):
    later = cycle.economy({"x": np.where(cycle.months < "2005-01", figures["weather"], figures["output"])})
    monitor, candidates = Monitor(dataset_of(narrow)), Candidates.in_monitor(later.write(tmp_path))
    assert "x" in questions.offer(monitor, candidates, "2005-06-30").eligible
    offer = questions.offer(monitor, candidates)
    assert (offer.eligible, offer.pool) == ((), ("x",))


def test_a_file_tells_by_its_ragged_edge_which_series_come_out_later(narrow, cycle, figures):
    levels = 100 * np.exp(pd.DataFrame(figures, cycle.months).cumsum() / 100).add_prefix("x_")
    levels.iloc[-1, -1] = np.nan
    candidates = Candidates.in_file(read_file(levels.to_csv(index_label="month").encode(), "x.csv", ReadOptions()))
    offer = questions.offer(Monitor(dataset_of(narrow)), candidates)
    assert offer.eligible == ("x_jobs", "x_weather")
    assert [offer.candidates.by_id[name].delay_days for name in offer.eligible] == [28, 59]


def test_it_reports_progress_and_stops_when_cancelled(narrow, wide, tmp_path, new_home):
    def cancel_midway(done, total):
        if done > total / 3:
            raise InterruptedError

    home, monitor = new_home(), Monitor(dataset_of(narrow))
    offer = questions.offer(monitor, Candidates.in_monitor(wide.write(tmp_path)))
    with listening(cancel_midway), pytest.raises(InterruptedError):
        questions.choose(monitor, offer, jobs=1)
    assert 0 < len(list((home / "cache" / "choices").iterdir())) < 8


def test_an_offer_with_nothing_new_says_so(narrow, tmp_path):
    with pytest.raises(MonitorError, match="has them already"):
        chosen(narrow, narrow, tmp_path)
