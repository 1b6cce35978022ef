"""The health check runs once for a day's content, and again whenever that changes."""

from datetime import date

from greenshoots.data import health
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.model.real_time.doubts import doubts_on


def test_doubts_are_kept_by_content(economy, tmp_path, monkeypatch, new_home):
    new_home()
    checks, check = [], health.check
    monkeypatch.setattr(health, "check", lambda *arguments: checks.append(1) or check(*arguments))

    def doubts(monitor, reads=("output", "jobs")):
        return doubts_on(read_dataset(monitor.write(tmp_path / "same")), date(2012, 6, 29), reads), len(checks)

    spoilt = economy.plus(("output", "2012-05", "2012-06-29", 1e9))
    assert doubts(economy) == ("", 1)
    said, count = doubts(spoilt)
    assert ("2012-05" in said, count) == (True, 2)
    assert doubts(spoilt.plus(("jobs", "2012-06", "2012-07-06", 1e9))) == (said, 2)
    assert doubts(spoilt, reads=("jobs",)) == ("", 3)
    assert doubts(spoilt.with_series("output", leave_out=["2012-05"])) == ("", 4)
