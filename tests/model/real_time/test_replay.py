"""Refit schedules, parallel work and the cache."""

from datetime import date

import pytest
from pandas.testing import assert_frame_equal

from greenshoots.model import Monitor
from greenshoots.model.families.switching.estimator import ESTIMATOR


@pytest.fixture
def estimations(monkeypatch):
    """The last month of every sample that gets estimated."""
    stops, estimate = [], ESTIMATOR.estimate
    monkeypatch.setattr(
        ESTIMATOR, "estimate", lambda sample, near: stops.append(sample.panel.stop) or estimate(sample, near)
    )
    return stops


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("year", date(2009, 1, 1)),
        ("quarter", date(2009, 4, 1)),
        ("month", date(2009, 5, 1)),
        ("every", date(2009, 5, 10)),
    ],
)
def test_refit_days(economy_folder, policy, expected):
    assert Monitor.open(economy_folder, refit=policy).as_of("2009-05-20").refit_day == expected


def test_the_small_economy_is_called_as_it_happened(economy_folder):
    held = [call for call in Monitor.open(economy_folder).replay().calls if call.status == "held"]
    assert [(call.phase, call.day.year) for call in held] == [
        ("recession", 2008),
        ("green shoots", 2009),
        ("double dip", 2011),
        ("green shoots", 2012),
    ]


def test_a_window_of_the_replay_has_the_phases_of_the_whole(economy_folder):
    whole = Monitor.open(economy_folder).replay().table
    assert_frame_equal(
        Monitor.open(economy_folder).replay("2011-02-01", "2011-10-01").table, whole["2011-02-01":"2011-10-01"]
    )


def test_the_number_of_jobs_changes_no_digit(economy, tmp_path, new_home):
    folder, tables = economy.until("2008-03-01").write(tmp_path), []
    for jobs in (1, 3):
        new_home()
        tables.append(Monitor.open(folder, refit="every").replay(jobs=jobs).table)
    assert_frame_equal(*tables, check_exact=True)


def test_only_what_changed_is_computed_again(economy, tmp_path, new_home, estimations):
    new_home()
    before = Monitor.open(economy.write(tmp_path)).replay().table
    assert len(estimations) == 6
    assert_frame_equal(Monitor.open(economy.with_series("jobs", label="Work").write(tmp_path)).replay().table, before)
    assert len(estimations) == 6
    after = Monitor.open(economy.plus(("jobs", "2011-01", "2011-06-01", -1.0)).write(tmp_path)).replay().table
    assert len(estimations) == 7
    assert_frame_equal(after[:"2011-05-31"], before[:"2011-05-31"])
    assert after["probability"]["2011-06-10"] != before["probability"]["2011-06-10"]


def test_an_interrupted_replay_resumes(economy, tmp_path, new_home, estimations):
    new_home()
    folder = economy.until("2007-12-31").write(tmp_path)

    def interrupt(done, _):
        if done == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Monitor.open(folder, refit="every").replay(progress=interrupt)
    interrupted = len(estimations)
    Monitor.open(folder, refit="every").replay()
    resumed = len(estimations) - interrupted
    new_home()
    estimations.clear()
    Monitor.open(folder, refit="every").replay()
    assert 0 < resumed == len(estimations) - interrupted <= len(estimations) - 20


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda b: b[: len(b) // 2], lambda b: b"junk" + b[4:], lambda b: b[:200] + bytes(40) + b[240:]],
)
def test_a_damaged_cache_is_rebuilt(economy, tmp_path, new_home, damage):
    home, folder = new_home(), economy.until("2007-06-01").write(tmp_path)
    expected = Monitor.open(folder).replay().table
    files = list(home.rglob("*.npz"))
    assert files
    for path in files:
        path.write_bytes(damage(path.read_bytes()))
    assert_frame_equal(Monitor.open(folder).replay().table, expected)


def test_a_cache_that_cannot_be_written_costs_only_time(economy_folder, new_home):
    expected = Monitor.open(economy_folder).as_of().probability
    (new_home() / "cache").write_text("a file where the folder should be")
    assert Monitor.open(economy_folder).as_of().probability == expected


def test_a_vintage_that_withdraws_its_history_keeps_the_earlier_parameters(economy, tmp_path):
    jobs = economy.only("jobs").headed(target=None)
    gone = [("jobs", period, "2008-12-30", None) for period in jobs.rows["period"].unique() if period < "2008-06"]
    assert Monitor.open(jobs.plus(*gone).write(tmp_path)).as_of("2009-02-15").latest_probability > 0.5
