import threading

import pytest

from greenshoots.dashboard.context import right_of_way
from greenshoots.dashboard.context.right_of_way import RightOfWay
from greenshoots.data.pausing import pause_point


def drawing_a_page(way):
    def draw():
        with way.giving_way():
            sum(range(3_000_000))
            pause_point()

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    return thread


@pytest.mark.parametrize("waives", [False, True])
def test_other_work_pauses_until_the_slider_is_answered_or_has_to_wait_itself(monkeypatch, waives):
    monkeypatch.setattr(right_of_way, "_PAUSE_PER_SECOND_WORKED", 1e9)
    monkeypatch.setattr(right_of_way, "_LONGEST_PAUSE", 600)
    way = RightOfWay()
    with way.going_first():
        page = drawing_a_page(way)
        page.join(0.5)
        assert page.is_alive()
        if waives:
            way.waive()
            page.join(60)
            assert not page.is_alive()
    page.join(60)
    assert not page.is_alive()


def test_a_slider_that_needs_the_paused_work_gets_it():
    way = RightOfWay()
    with way.going_first():
        page = drawing_a_page(way)
        page.join(60)
        assert not page.is_alive()
