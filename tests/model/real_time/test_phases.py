from datetime import date, timedelta
from itertools import accumulate

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from greenshoots.data.calendar.periods import parse_period
from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.data.monitor.definition import Signals
from greenshoots.model import Call
from greenshoots.model.evaluation.calls import judge_calls
from greenshoots.model.real_time.phases import PhaseTracker, forgets_the_past

START = date(2000, 1, 1)
SIGNALS = Signals()


def track(path, signals=SIGNALS):
    tracker = PhaseTracker(signals)
    return [tracker.observe(START + timedelta(days=day), probability) for day, probability in path], tracker


@pytest.mark.parametrize(
    "story",
    [
        [(0, 0.4, "expansion"), (10, 0.6, "warning"), (20, 0.4, "warning"), (30, 0.2, "expansion")],
        [(0, 0.6, "warning"), (90, 0.4, "warning"), (209, 0.5, "warning"), (210, 0.5, "expansion")],
        [(0, 0.6, "warning"), (10, 0.4, "warning"), (100, 0.6, "warning"), (140, 0.4, "warning")],
        [(0, 0.1, "expansion"), (10, 0.9, "recession"), (20, 0.4, "warning"), (140, 0.4, "expansion")],
        [
            (0, 0.8, "recession"),
            (40, 0.3, "recession"),
            (80, 0.2, "green shoots"),
            (440, 0.1, "green shoots"),
            (446, 0.1, "expansion"),
        ],
        [(0, 0.9, "recession"), (100, 0.1, "green shoots"), (1190, 0.9, "double dip"), (1300, 0.1, "green shoots")],
        [(0, 0.9, "recession"), (100, 0.1, "green shoots"), (1200, 0.9, "recession")],
        [(0, 0.9, "recession"), (100, 0.1, "green shoots"), (200, 0.6, "warning"), (210, 0.2, "expansion")],
    ],
)
def test_phases(story):
    assert track([step[:2] for step in story])[0] == [step[2] for step in story]


def test_a_call_that_reverses_leaves_no_episode_but_stays_on_record():
    phases, tracker = track([(0, 0.85), (10, 0.1), (200, 0.9)])
    assert phases == ["recession", "expansion", "recession"]
    assert [(call.status, call.reversed_on) for call in tracker.calls] == [
        ("reversed", date(2000, 1, 11)),
        ("provisional", None),
    ]


def test_green_shoots_that_wither_are_not_followed_by_a_double_dip():
    assert track([(0, 0.9), (100, 0.1), (110, 0.95)])[0] == ["recession", "green shoots", "recession"]


def test_a_call_is_provisional_for_hold_days():
    assert track([(0, 0.9), (29, 0.6)])[1].provisional
    assert not track([(0, 0.9), (30, 0.6)])[1].provisional
    assert not track([(0, 0.9)], Signals(hold_days=0))[1].provisional


STEPS = st.lists(st.tuples(st.sampled_from([3, 20, 200, 500]), st.sampled_from([0.0, 0.1, 0.3, 0.6, 0.9])), max_size=12)


@settings(max_examples=400)
@given(STEPS, STEPS)
@example([(3, 0.9), (200, 0.9)], [(3, 0.1), (200, 0.1), (500, 0.1), (500, 0.1), (3, 0.9)])
def test_a_shortened_record_is_used_only_when_it_gives_the_same_phase(past, recent):
    path, day = [], 0
    for gap, probability in past + recent:
        path.append((day := day + gap, probability))
    tail = path[len(past) :]
    if forgets_the_past([START + timedelta(days=day) for day, _ in tail], [p for _, p in tail], SIGNALS):
        assert track(tail)[0][-1] == track(path)[0][-1]


@settings(max_examples=400)
@given(STEPS)
def test_forgetting_double_dips_changes_only_the_name_of_a_downturn(steps):
    path = list(zip(accumulate(gap for gap, _ in steps), (probability for _, probability in steps), strict=True))
    (whole, full), (short, quick) = track(path), track(path, Signals(double_dip_months=0))
    assert [phase.replace("double dip", "recession") for phase in whole] == short
    assert full.provisional == quick.provisional


def test_calls_are_judged_against_the_committee():
    peak, trough = (Turn(parse_period(m)[0], day) for m, day in (("2007-12", date(2008, 12, 1)), ("2009-06", None)))
    calls = [
        Call("recession", date(2003, 4, 1), 0.9, "held"),
        Call("green shoots", date(2003, 7, 1), 0.1, "held"),
        Call("recession", date(2008, 5, 1), 0.9, "held"),
        Call("green shoots", date(2008, 8, 1), 0.1, "held"),
        Call("green shoots", date(2009, 8, 1), 0.1, "held"),
        Call("double dip", date(2009, 11, 1), 0.9, "held"),
        Call("double dip", date(2011, 8, 1), 0.9, "held"),
    ]
    table = judge_calls(calls, Chronology("NBER", (Recession(peak, trough),), (range(parse_period("2011-02")[0]),)))
    assert table["verdict"].tolist() == [
        "false alarm",
        "ends a false alarm",
        "confirmed",
        "too early",
        "confirmed",
        "false alarm",
        "not yet dated",
    ]
    assert table.loc[2, ["months_after_turn", "days_ahead"]].tolist() == [5, 214]
