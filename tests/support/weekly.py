"""Monitors with weekly and daily series: real ones from the reference data, and made-up ones."""

import tomllib

import pandas as pd
import tomlkit

from .economies import case
from .reference import reference_folder

CLAIMS = {"initial": 5, "continued": 12}  # days from the end of a week to its release


def with_weekly_claims(name, folder):
    """A copy of a reference monitor with the two weekly series of claims, as revised, in place of any monthly one."""
    source = case(name).folder
    definition = tomllib.loads((source / "monitor.toml").read_text())
    definition["series"] = [one for one in definition["series"] if one["id"] != "claims"] + [
        {"id": one, "label": f"{one.title()} claims", "frequency": "weekly", "transform": "growth", "delay_days": delay}
        for one, delay in CLAIMS.items()
    ]
    rows = pd.read_csv(next(source.glob("vintages.csv*")), dtype=str, keep_default_na=False).query("series != 'claims'")
    weeks = pd.read_csv(reference_folder() / "weekly" / "us_claims.csv").rename(columns={"week_ending": "period"})
    weeks = weeks.melt("period", var_name="series").dropna().assign(vintage="")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "monitor.toml").write_text(tomlkit.dumps(definition))
    pd.concat([rows, weeks]).to_csv(folder / "vintages.csv", index=False)
    return folder
