"""An old briefing can be reproduced. first-release-us.json holds what the first release printed for its own `us`."""

import json
from pathlib import Path

import pandas as pd
import pytest

from ..support.commands import run
from ..support.narrow_us import narrow_us

PRINTED = json.loads((Path(__file__).parent / "first-release-us.json").read_text(encoding="utf-8"))


def briefing(monitor, day, options):
    """The headline, the GDP bands, the month's news and each December of the history."""
    options = ["--as-of", day, *options]
    status = run("status", monitor, *options, "--json").json()
    news = run("news", monitor, *options, "--from", f"{day[:7]}-01", "--json").json()
    history = run("history", monitor, *options).csv().set_index("month").filter(regex="-12$", axis=0)
    return {
        "phase": status["phase"],
        "probabilities": [status["probability"], status["latest_probability"], news["before"]],
        "gdp": [quarter[key] for quarter in status["gdp"] for key in ("low90", "mean", "high90")],
        "impacts": pd.DataFrame(news["contributions"]).groupby("series")["impact"].sum().to_dict(),
        **{column: history[column].tolist() for column in ("filtered", "smoothed", "factor")},
    }


@pytest.mark.parametrize("day", ["2008-09-30", "2026-07-31"])
@pytest.mark.parametrize(
    ("then", "now"),
    [("default", "--model two-regime"), ("plain", "--plain"), ("plain", "--model two-regime --plain")],
)
def test_the_first_releases_figures_come_back(day, then, now):
    found = briefing(narrow_us(), day, now.split())
    for name, figures in PRINTED[f"{then} {day}"].items():
        assert found[name] == pytest.approx(figures, abs=2e-4), name
