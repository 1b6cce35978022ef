"""A replay, and the choosing of series, on a Dask cluster started on this machine's loopback."""

import os
import signal
import socket

import pytest
from distributed import LocalCluster
from pandas.testing import assert_frame_equal

from greenshoots.model import Monitor, MonitorError
from greenshoots.model.one_factor.estimator import FactorEstimator
from greenshoots.model.real_time import cluster
from greenshoots.model.variants import procedure

from ...support.commands import run
from ...support.cycles import Cycle


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="kills a worker")
def test_two_workers_give_the_single_machine_result_though_one_is_killed(economy, tmp_path, new_home, monkeypatch):
    folder = economy.until("2008-06-30").write(tmp_path / "monitor")
    new_home()
    expected = Monitor.open(folder, refit="every").replay()
    cycle = Cycle(1, years=8)
    narrow = cycle.economy({"output": cycle.indicator(0.4)}).write(tmp_path / "narrow")
    choosing = "choose", narrow, cycle.wide_file(tmp_path / "wide.csv", good=1, useless=2), "--json"
    chosen = run(*choosing).json()
    new_home()
    monkeypatch.setattr(FactorEstimator, "estimate", lambda *_: pytest.fail("estimated here, not on the cluster"))
    options = {
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": str(tmp_path),
    }
    with LocalCluster(n_workers=2, **options) as workers:
        victims = [next(iter(workers.workers.values())).pid]

        def kill_midway(done, total):
            if victims and done > total // 2:
                os.kill(victims.pop(), signal.SIGKILL)

        ours = Monitor.open(folder, refit="every").replay(scheduler=workers.scheduler_address, progress=kill_midway)
        monkeypatch.setattr(procedure, "select", lambda *_: pytest.fail("chosen here, not on the cluster"))
        assert run(*choosing, "--scheduler", workers.scheduler_address).json() == chosen
    assert not victims
    assert_frame_equal(ours.table, expected.table, check_exact=True)
    assert_frame_equal(ours.paths, expected.paths, check_exact=True)


def test_a_scheduler_that_does_not_answer_is_named(economy_folder, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(MonitorError, match="No Dask scheduler answers"):
            Monitor.open(economy_folder).replay(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
