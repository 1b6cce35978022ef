"""The order of turns, on a clock that only the test moves."""

import queue
import random
import threading
import time
from types import SimpleNamespace

import pytest

from greenshoots.dashboard.context import right_of_way
from greenshoots.dashboard.context.right_of_way import Rank, RightOfWay
from greenshoots.data.pausing import helping, pause_point

from ...support.pages import eventually


class Threads:
    """Named threads that each wait for a turn, and then do as they are told."""

    def __init__(self):
        self.way, self.now, self.turns, self._orders = RightOfWay(), 0.0, [], {}

    def arrive(self, name, role):
        orders = self._orders[name] = queue.Queue()

        def work():
            with self.way.taking_turns(role, lambda _: self.turns.append(name)):
                pause_point()
                for order in iter(orders.get, None):
                    order()
                    orders.task_done()

        waiting = len(self.way._line)
        threading.Thread(target=work, daemon=True).start()
        assert eventually(lambda: name in self.turns or len(self.way._line) > waiting)

    def tell(self, name, order):
        self._orders[name].put(order)

    def work_on(self, name, seconds):
        """Reaching a pause point often enough to keep the turn."""
        for _ in range(round(seconds / 0.01)):
            self.now += 0.01
            self.tell(name, pause_point)
            self._orders[name].join()

    def finish(self, *names):
        for name in names or self._orders:
            self.tell(name, None)

    def have_had(self, *turns):
        return eventually(lambda: len(self.turns) >= len(turns)) and self.turns == list(turns)


@pytest.fixture
def threads(monkeypatch):
    threads = Threads()
    monkeypatch.setattr(right_of_way, "time", SimpleNamespace(monotonic=lambda: threads.now))
    yield threads
    threads.finish()


def test_sliders_go_first_then_what_they_need_then_the_rest(threads):
    threads.arrive("busy", Rank.OTHER)
    for name, role in (("page", Rank.OTHER), ("curve", Rank.FOR_A_SLIDER), ("move", Rank.SLIDER)):
        threads.arrive(name, role)
    assert threads.turns == ["busy"]
    threads.finish()
    assert threads.have_had("busy", "move", "curve", "page")


def test_a_page_gives_way_to_a_slider_and_then_to_work_that_has_had_less(threads):
    threads.arrive("page", Rank.OTHER)
    threads.work_on("page", 0.3)
    threads.arrive("new page", Rank.OTHER)
    threads.arrive("move", Rank.SLIDER)
    threads.tell("page", pause_point)
    threads.finish()
    assert threads.have_had("page", "move", "new page", "page")


def test_a_slider_with_much_to_do_loses_its_rank(threads):
    threads.arrive("slow move", Rank.SLIDER)
    threads.work_on("slow move", 0.6)
    threads.arrive("page", Rank.OTHER)
    threads.tell("slow move", pause_point)
    threads.finish()
    assert threads.have_had("slow move", "page", "slow move")


def test_endless_sliders_do_not_starve_a_page(threads):
    threads.arrive("move 0", Rank.SLIDER)
    threads.arrive("page", Rank.OTHER)
    for k in range(1, 4):
        threads.work_on(f"move {k - 1}", 0.04)
        threads.arrive(f"move {k}", Rank.SLIDER)
        threads.finish(f"move {k - 1}")
        assert eventually(lambda k=k: len(threads.turns) > k)
    assert threads.turns == ["move 0", "move 1", "move 2", "page"]


def test_a_blocked_thread_loses_its_turn(threads):
    threads.arrive("blocked", Rank.SLIDER)
    threads.arrive("holds its lock", Rank.OTHER)
    threads.now += 0.04
    assert threads.have_had("blocked", "holds its lock")


def test_a_slider_that_stands_aside_holds_nobody_up(threads):
    threads.arrive("move", Rank.SLIDER)
    threads.arrive("page", Rank.OTHER)
    assert threads.way.dragging
    threads.tell("move", threads.way.stand_aside)
    assert threads.have_had("move", "page")
    assert not threads.way.dragging


@pytest.mark.parametrize("dragging", [False, True])
def test_a_pool_s_threads_wait_their_turn_only_while_sliders_move(threads, dragging):
    with threads.way.taking_turns(Rank.SLIDER if dragging else Rank.OTHER):
        as_helper = helping()

    def work():
        with as_helper():
            pause_point()

    threads.arrive("page", Rank.OTHER)
    (helper := threading.Thread(target=work, daemon=True)).start()
    assert eventually(lambda: threads.way._line or not helper.is_alive())
    assert helper.is_alive() == dragging
    threads.finish()
    assert eventually(lambda: not helper.is_alive())


def test_threads_that_pause_while_holding_locks_all_finish():
    way, locks, finished = RightOfWay(), [threading.Lock() for _ in range(3)], []

    def work(seed):
        rng = random.Random(seed)
        with way.taking_turns(rng.choice(list(Rank))):
            for _ in range(8):
                with rng.choice(locks):
                    pause_point()
                    time.sleep(rng.random() / 500)
        finished.append(seed)

    for seed in range(24):
        threading.Thread(target=work, args=[seed], daemon=True).start()
    assert eventually(lambda: len(finished) == 24)
