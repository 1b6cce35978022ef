"""The phase rules at their thresholds, and on the first and last day that they apply."""

from datetime import date, timedelta

import pytest

from greenshoots.data.monitor.definition import Signals
from greenshoots.model.real_time.phases import PhaseTracker, forgets_the_past

RECOVERY = {"2000-01-01": 0.9, "2001-01-01": 0.1}


def tracked(path, **signals):
    tracker = PhaseTracker(Signals(**signals))
    for day, probability in path.items():
        tracker.observe(date.fromisoformat(day), probability)
    return tracker


@pytest.mark.parametrize(("probability", "phase"), [(0.5, "expansion"), (0.51, "warning"), (0.7, "recession")])
def test_a_warning_lies_between_one_half_and_the_monitors_threshold(probability, phase):
    assert tracked({"2000-01-01": probability}, high=0.7).phase == phase


@pytest.mark.parametrize(("day", "phase"), [("2001-06-30", "double dip"), ("2001-07-01", "recession")])
def test_a_double_dip_comes_within_the_monitors_own_months(day, phase):
    assert tracked(RECOVERY | {day: 0.9}, double_dip_months=6).phase == phase


@pytest.mark.parametrize(("probability", "status"), [(0.49, "reversed"), (0.5, "provisional")])
def test_a_downturn_is_reversed_below_one_half(probability, status):
    assert tracked({"2000-01-01": 0.9, "2000-01-30": probability}).calls[0].status == status


def test_reversed_green_shoots_return_to_the_downturn_they_ended():
    withered = RECOVERY | {"2001-06-01": 0.9, "2002-01-01": 0.1, "2002-01-10": 0.6}
    tracker = tracked(withered)
    assert tracker.phase == "double dip"
    assert [call.status for call in tracker.calls] == ["held", "held", "held", "reversed"]


@pytest.mark.parametrize("later", [0.9, 0.3])
def test_a_call_seen_on_an_earlier_day_is_as_it_stood_then(later):
    days = [date(2000, 1, 1) + timedelta(days=k) for k in range(40)]
    path = [(str(day), 0.9 if day < days[10] else later) for day in days]
    final = tracked(dict(path)).calls[0]
    for count, day in enumerate(days, 1):
        assert final.seen_on(day, Signals()) == tracked(dict(path[:count])).calls[0]


@pytest.mark.parametrize(
    ("path", "double_dip_months", "forgotten"),
    [
        ({"2000-03-01": 0.1, "2003-01-01": 0.1}, 36, True),
        ({"2000-03-01": 0.1, "2002-12-31": 0.1}, 36, False),
        ({"2000-03-01": 0.1, "2000-12-31": 0.1}, 6, False),  # green shoots last longer
        ({"2000-03-01": 0.6, "2003-01-01": 0.1}, 36, True),  # a warning once the low has held
        ({"2000-01-10": 0.6, "2003-01-01": 0.1}, 36, False),  # and one before
        ({"2000-03-01": 0.8, "2003-01-01": 0.1}, 36, False),
    ],
)
def test_the_past_is_forgotten_after_a_low_that_held_and_a_long_calm(path, double_dip_months, forgotten):
    days = [date.fromisoformat(day) for day in ("2000-01-01", *path)]
    assert forgets_the_past(days, [0.1, *path.values()], Signals(double_dip_months=double_dip_months)) == forgotten
