"""The queue's rules, on a clock that only the test moves."""

import logging
import threading
from contextlib import suppress
from types import SimpleNamespace

import pytest

from greenshoots.dashboard.context import background, job
from greenshoots.dashboard.context.background import Background, Limits, asking_as
from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.workers import ThreadWorker
from greenshoots.data.support.progress import listener
from greenshoots.model import MonitorError

from ...support.pages import eventually

LIMITS = Limits(long_jobs=1, spare_workers=1, line=50, brief_seconds=2, forgotten_seconds=6)
A_MOMENT = 0.001


class Work:
    """Reports progress until it is let go."""

    def __init__(self, name):
        self.name, self.starts, self.steps, self.running, self.finish = name, 0, 0, False, threading.Event()

    def __call__(self, _workspace):
        self.starts, self.running = self.starts + 1, True
        try:
            while not self.finish.wait(A_MOMENT):
                listener()(3, 10)
                self.steps += 1
        finally:
            self.running = False
        return self.name

    def goes_on(self):
        steps = self.steps
        return eventually(lambda: self.steps > steps + 2)


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now)
    for module in (background, job):
        monkeypatch.setattr(module, "time", clock)
    return clock


@pytest.fixture
def queue(clock):
    queue = Background(lambda: ThreadWorker(None), LIMITS)
    both = threading.Barrier(2)  # so that both workers are there from the start
    tokens = [queue.start(Task("Meeting", lambda _: both.wait(60))) for _ in range(2)]
    for token in tokens:
        queue.outcome(token, 60)
    yield queue
    queue.stop()


def ask(queue, work, visitor="", patience=A_MOMENT, **options):
    with asking_as(visitor), pytest.raises(Pending) as pending:
        queue.result(Task(work.name, work, **options), patience)
    return pending.value


def finish(queue, work):
    work.finish.set()
    return queue.result(Task(work.name, work), 60)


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
        ask(queue, work, slow_if_it_reports=True)
        assert first.goes_on()
        assert eventually(lambda: queue.load()["running"] == 1)
    assert [ask(queue, work).place for work in works] == [0, 1, 2]
    assert queue.result(Task("Brief", lambda _: 7), 60) == 7
    finish(queue, first)
    assert others[0].goes_on()
    assert [ask(queue, work).place for work in others] == [0, 1]


def test_a_job_that_proves_long_frees_the_spare_worker(queue, clock):
    first, second = Work("a"), Work("b")
    ask(queue, first, slow_if_it_reports=True)
    assert first.goes_on()
    ask(queue, second)
    assert second.goes_on()
    clock.now += 2.5
    assert eventually(lambda: queue.load() == {"running": 1, "waiting": 1})
    assert (first.running, second.running, ask(queue, second).place) == (True, False, 1)
    assert [finish(queue, first), finish(queue, second)] == ["a", "b"]


def test_an_extra_gives_its_place_to_work_that_a_page_waits_for(queue):
    extra, needed = Work("replay"), Work("fit")
    ask(queue, extra, patience=0, slow_if_it_reports=True)
    assert extra.goes_on()
    ask(queue, needed, slow_if_it_reports=True)
    assert needed.goes_on()
    assert ask(queue, extra, patience=0).place == 1


def test_many_small_jobs_pass_a_stuck_one_and_a_broken_one(queue):
    stuck, answers = threading.Event(), {}

    def economy(_, number):
        if number == 1:
            raise MonitorError("Broken.")
        return stuck.wait() if number == 0 else number

    def poll():
        for number in range(40):
            try:
                answers[number] = queue.result(Task("Economy", economy, (number,)), 0)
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
        queue.outcome(token)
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

    def forgiving(workspace):
        with suppress(OSError):
            return work(workspace)
        return "half done"

    with pytest.raises(Pending) as pending:
        queue.result(Task("Fit", forgiving), 0)
    queue.cancel(pending.value.token)
    assert eventually(lambda: not queue.load()["running"])
    work.finish.set()
    assert queue.result(Task("Fit", forgiving), 60) == "fit"


def test_a_refresh_runs_once_to_its_end_with_nobody_waiting(queue, clock):
    long, refresh = Work("long"), Work("refresh")
    ask(queue, long, slow_if_it_reports=True)
    token = queue.start(Task("Refresh", refresh))
    assert queue.start(Task("Refresh", refresh)) == token
    for _ in range(4):
        clock.now += 3
        ask(queue, long)
        assert refresh.goes_on()
    refresh.finish.set()
    assert (queue.outcome(token, 60), refresh.starts) == ("refresh", 1)


def test_a_failure_is_raised_logged_and_tried_again(queue, caplog):
    caplog.set_level(logging.INFO)
    divisors = [1, 0]
    task = Task("Dividing", lambda _: 1 / divisors.pop())
    with pytest.raises(ZeroDivisionError):
        queue.result(task, 60)
    assert queue.result(task, 60) == 1
    assert eventually(lambda: "Dividing: failed after 0 s with ZeroDivisionError" in caplog.text)


def test_slow_jobs_are_logged_with_their_end(queue, clock, caplog):
    caplog.set_level(logging.INFO)
    ask(queue, Work("Sampling"))
    clock.now += 20
    assert eventually(lambda: "Sampling: stopped, with nobody waiting, after 20 s" in caplog.text)


def test_a_long_job_that_is_overdue_gets_a_worker_of_its_own_for_a_while(queue, clock):
    first, second = Work("a"), Work("b")
    for place in (1, 1, 1, 1, 0):
        ask(queue, first, long=True)
        assert ask(queue, second, long=True).place == place
        clock.now += 2.6
    assert second.goes_on()
    assert queue.result(Task("Brief", lambda _: 7), 60) == 7
    assert [finish(queue, first), finish(queue, second)] == ["a", "b"]
    assert eventually(lambda: not queue.load()["running"] and len(queue._workers) == 2)


def test_a_change_that_hangs_holds_up_no_page(queue):
    ask(queue, Work("fit"), long=True)
    queue.start(Task("Refresh", Work("refresh")))
    assert queue.result(Task("Page", lambda _: 7), 60) == 7


def test_a_job_never_waits_for_another(queue):
    other = Work("other")

    def page(_):
        with pytest.raises(Pending):
            queue.result(Task("Other", other), 3600)
        return "drawn without it"

    assert queue.result(Task("Page", page), 60) == "drawn without it"
    assert other.goes_on()


def test_a_page_drawn_before_a_change_is_not_handed_out_after_it(queue):
    data, asked = ["old"], threading.Event()
    page = Task("Page", lambda _: asked.wait(60) and data[0])
    with pytest.raises(Pending):
        queue.result(page, 0, keep=False)
    asked.set()
    assert eventually(lambda: not queue.load()["running"])
    queue.outcome(queue.start(Task("Change", lambda _: data.insert(0, "new"))), 60)
    assert queue.result(page, 60, keep=False) == "new"
