import io
import signal
import subprocess
import sys

import pytest

from greenshoots.dashboard.commands import waiting
from greenshoots.dashboard.commands.options import open_monitor


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        """Its lines as they are left, once carriage returns have had their effect."""
        lines = []
        for line in self.getvalue().split("\n"):
            shown = ""
            for part in line.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return lines


@pytest.fixture
def clock(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(waiting.time, "monotonic", lambda: now[0])
    return now


def test_a_log_hears_nothing_of_quick_work_and_a_line_every_few_seconds_of_slow_work(clock):
    log = io.StringIO()
    line = waiting.StatusLine(log)
    line.begin("Computing")
    for tenth in range(1, 121):
        clock[0] = 100 + tenth / 10
        if tenth == 30:
            line.advance(2, 5)
        line.refresh()
        assert tenth >= 10 or not log.getvalue()
    expected = ["Computing: 1 s so far", "Computing: 40%, 6 s so far", "Computing: 40%, 11 s so far"]
    assert log.getvalue().splitlines() == expected


def test_on_a_terminal_results_take_the_place_of_the_line(clock, monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(sys, "stdout", terminal)
    with waiting.attended():
        line = waiting.status_line()
        line.begin("Computing")
        line.advance(1, 2)
        clock[0] += 3
        line.refresh()
        assert terminal.screen() == ["Computing: [##########          ] 50%, 3 s so far"]
        print("2%")
        clock[0] += 3
        line.refresh()
    assert terminal.screen() == ["2%", ""]


@pytest.mark.parametrize(
    "ask", [lambda day: day.probability, lambda day: day.phase, lambda day: day.news("2008-01-31")]
)
def test_fits_replays_and_news_report_to_the_line(ask, economy_folder, new_home, monkeypatch):
    new_home()
    heard = []
    monkeypatch.setattr(waiting.StatusLine, "advance", lambda _, done, total: heard.append(done / total))
    with waiting.attended():
        ask(open_monitor(str(economy_folder), "switching", None, False).as_of("2008-06-30"))
    assert any(0 < share < 1 for share in heard)


STUCK = """
import signal, sys, threading
from greenshoots.dashboard.commands.waiting import attended
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
with attended():
    threading.Thread(target=threading.Event().wait).start()  # like a worker that is in the compiler
    print("begun", flush=True)
    threading.Event().wait()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_a_command_whose_worker_never_returns():
    with subprocess.Popen([sys.executable, "-c", STUCK], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        try:
            assert child.stdout.readline() == b"begun\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == 130
        finally:
            child.kill()
