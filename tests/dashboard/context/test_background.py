"""The queue's rules, on a clock that only the test moves."""

import logging
import threading
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest

from greenshoots.dashboard.context import background, job, right_of_way
from greenshoots.dashboard.context.background import Background, Limits, Pending, asking_as
from greenshoots.model import MonitorError

from ...support.pages import eventually

LIMITS = Limits(long_jobs=1, spare_workers=1, line=50, brief_seconds=2, forgotten_seconds=6)
A_MOMENT = 0.001


class Work:
    """Reports progress until it is let go."""

    def __init__(self, name):
        self.name, self.starts, self.steps, self.running, self.finish = name, 0, 0, False, threading.Event()

    def __call__(self, report):
        self.starts, self.running = self.starts + 1, True
        try:
            while not self.finish.wait(A_MOMENT):
                report(3, 10)
                self.steps += 1
        finally:
            self.running = False
        return self.name

    def goes_on(self):
        steps = self.steps
        return eventually(lambda: self.steps > steps + 2)


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now, sleep=lambda _: time.sleep(A_MOMENT))
    for module in (background, job, right_of_way):
        monkeypatch.setattr(module, "time", clock)
    return clock


@pytest.fixture
def queue(clock):
    queue = Background(LIMITS)
    yield queue
    queue.stop()


def ask(queue, work, visitor="", patience=A_MOMENT, **options):
    with asking_as(visitor), pytest.raises(Pending) as pending:
        queue.result(work.name, work.name, work, patience, **options)
    return pending.value


def finish(queue, work):
    work.finish.set()
    return queue.result(work.name, work.name, work, 60)


def test_equal_requests_share_one_run_and_see_its_progress(queue):
    work = Work("fit")
    token = ask(queue, work, "ann").token
    assert work.goes_on()
    pending = ask(queue, work, "bo")
    assert (pending.done, pending.total, pending.place, pending.token) == (3, 10, 0, token)
    assert (finish(queue, work), finish(queue, work), work.starts) == ("fit", "fit", 1)


def test_long_jobs_wait_in_line_while_brief_ones_pass(queue):
    first, *others = works = [Work(name) for name in "abc"]
    for work in works:
        ask(queue, work, slow=True)
        assert first.goes_on()
        assert eventually(lambda: queue.load()["running"] == 1)
    assert [ask(queue, work).place for work in works] == [0, 1, 2]
    assert queue.result("brief", "Brief", lambda _: 7, 60) == 7
    finish(queue, first)
    assert others[0].goes_on()
    assert [ask(queue, work).place for work in others] == [0, 1]


def test_a_job_that_proves_long_frees_the_spare_worker(queue, clock):
    first, second = Work("a"), Work("b")
    ask(queue, first, slow=True)
    assert first.goes_on()
    ask(queue, second)
    assert second.goes_on()
    clock.now += 2.5
    assert eventually(lambda: queue.load() == {"running": 1, "waiting": 1})
    assert (first.running, second.running, ask(queue, second).place) == (True, False, 1)
    assert [finish(queue, first), finish(queue, second)] == ["a", "b"]


def test_an_extra_gives_its_place_to_work_that_a_page_waits_for(queue):
    extra, needed = Work("replay"), Work("fit")
    ask(queue, extra, patience=0, slow=True)
    assert extra.goes_on()
    ask(queue, needed, slow=True)
    assert needed.goes_on()
    assert ask(queue, extra, patience=0).place == 1


def test_many_small_jobs_pass_a_stuck_one_and_a_broken_one(queue):
    stuck, answers = threading.Event(), {}

    def economy(number):
        if number == 1:
            raise MonitorError("Broken.")
        return stuck.wait() if number == 0 else number

    def poll():
        for number in range(40):
            try:
                answers[number] = queue.result(number, "Economy", lambda _, number=number: economy(number), 0)
            except MonitorError as error:
                answers[number] = str(error)
            except Pending:
                assert queue.load()["running"] <= 2
        return len(answers) == 39

    assert eventually(poll)
    stuck.set()
    assert answers == {1: "Broken."} | {number: number for number in range(2, 40)}


def test_the_line_is_bounded(queue):
    works = [Work(str(number)) for number in range(60)]
    places = [ask(queue, work, patience=0).place for work in works]
    assert places == [0, 0, *range(1, 51), *[51] * 8]
    assert queue.load() == {"running": 2, "waiting": 50}


def test_work_stops_when_nobody_asks_any_more(queue, clock):
    kept, left, never = Work("kept"), Work("left"), Work("never")
    token, *_ = [ask(queue, work).token for work in (kept, left, never)]
    clock.now += 1
    with pytest.raises(Pending):
        queue.follow(token)
    clock.now += 5.5
    assert eventually(lambda: queue.load() == {"running": 1, "waiting": 0})
    assert kept.goes_on()
    assert (left.running, never.starts) == (False, 0)
    assert finish(queue, left) == "left"


def test_cancel_stops_a_job_only_when_the_last_visitor_leaves(queue):
    work = Work("fit")
    token, *_ = [ask(queue, work, visitor).token for visitor in ("ann", "bo")]
    with asking_as("ann"):
        assert not queue.cancel(token)
    assert work.goes_on()
    with asking_as("bo"):
        assert queue.cancel(token)
    assert eventually(lambda: queue.load() == {"running": 0, "waiting": 0})


def test_what_interrupted_work_returns_is_not_kept(queue):
    work = Work("fit")

    def forgiving(report):
        with suppress(OSError):
            return work(report)
        return "half done"

    with pytest.raises(Pending) as pending:
        queue.result("key", "Fit", forgiving, 0)
    queue.cancel(pending.value.token)
    assert eventually(lambda: not queue.load()["running"])
    work.finish.set()
    assert queue.result("key", "Fit", forgiving, 60) == "fit"


def test_a_refresh_runs_once_to_its_end_with_nobody_waiting(queue, clock):
    long, refresh = Work("long"), Work("refresh")
    ask(queue, long, slow=True)
    queue.start("refresh", "Refresh", refresh)
    for _ in range(4):
        clock.now += 3
        ask(queue, long)
        assert refresh.goes_on()
    assert (finish(queue, refresh), refresh.starts) == ("refresh", 1)


def test_jobs_rest_while_a_slider_moves_but_not_for_ever(queue, clock):
    work = Work("fit")
    ask(queue, work)
    assert work.goes_on()
    with queue.right_of_way.taking_turns(right_of_way.Rank.SLIDER):
        clock.now += 0.5
        time.sleep(0.2)
        steps = work.steps
        time.sleep(0.1)
        assert work.steps <= steps + 1
        clock.now += 1.55
        assert work.goes_on()


def test_a_job_does_its_own_parts_even_with_no_worker_free(queue):
    ask(queue, Work("other"))
    assert queue.result("whole", "Whole", lambda _: queue.result("part", "Part", lambda _: 2) + 1, 60) == 3
    assert queue.result("part", "Part", lambda _: 0, 0) == 2


def test_a_failure_is_raised_logged_and_tried_again(queue, caplog):
    caplog.set_level(logging.INFO)
    with pytest.raises(ZeroDivisionError):
        queue.result("key", "Dividing", lambda _: 1 / 0, 60)
    assert queue.result("key", "Dividing", lambda _: 1, 60) == 1
    assert eventually(lambda: "Dividing: failed after 0 s with ZeroDivisionError" in caplog.text)


def test_slow_jobs_are_logged_with_their_end(queue, clock, caplog):
    caplog.set_level(logging.INFO)
    ask(queue, Work("Sampling"))
    clock.now += 20
    assert eventually(lambda: "Sampling: stopped, with nobody waiting, after 20 s" in caplog.text)


def test_a_job_does_not_rest_for_a_slider_that_waits_for_it(queue, clock):
    work = Work("fit")
    with queue.right_of_way.taking_turns(right_of_way.Rank.SLIDER):
        ask(queue, work)
        clock.now += 0.5
        assert work.goes_on()


def test_work_that_a_slider_asks_for_goes_before_other_work(queue):
    with queue.right_of_way.taking_turns(right_of_way.Rank.SLIDER):
        asked = queue.result("curve", "Curve", lambda _: queue.right_of_way.rank_for_help(), 60)
    unasked = queue.result("page", "Page", lambda _: queue.right_of_way.rank_for_help(), 60)
    assert asked < unasked


@pytest.mark.parametrize("changes_something", [False, True])
def test_abandoned_work_with_no_steps_stops_at_a_pause_point_unless_it_changes_something(
    queue, clock, changes_something
):
    begun, go_on, ends = threading.Event(), threading.Event(), []

    def export(_):
        begun.set()
        go_on.wait(60)
        ends.append("written")

    if changes_something:
        queue.start("file", "File", export)
    with pytest.raises(Pending) as pending:
        queue.result("file", "File", export, A_MOMENT)
    assert begun.wait(60)
    assert queue.cancel(pending.value.token)
    go_on.set()
    assert eventually(lambda: queue.load()["running"] == 0)
    assert ends == ["written"] * changes_something
