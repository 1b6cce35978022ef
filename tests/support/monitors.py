"""Small simulated monitors with every quirk of real ones, written without the product's help."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Economy:
    head: dict
    series: list
    rows: pd.DataFrame
    recessions: pd.Series = None

    def write(self, folder):
        def written(value):
            if isinstance(value, dict):
                return "{" + ", ".join(lines(value)) + "}"
            return json.dumps(value, ensure_ascii=False)

        def lines(table):
            return [f"{key} = {written(value)}" for key, value in table.items()]

        text = lines(self.head)
        for series in self.series:
            text += ["", "[[series]]", *lines(series)]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "monitor.toml").write_text("\n".join(text) + "\n", encoding="utf-8")
        self.rows.to_csv(folder / "vintages.csv", index=False)
        return folder

    def until(self, day):
        return replace(self, rows=self.rows[self.rows["vintage"] <= day])

    def plus(self, *rows):
        return replace(self, rows=pd.concat([self.rows, pd.DataFrame(rows, columns=self.rows.columns)]))

    def without(self, name, *periods):
        return replace(self, rows=self.rows[(self.rows["series"] != name) | ~self.rows["period"].isin(periods)])

    def headed(self, **changes):
        return replace(self, head={k: v for k, v in (self.head | changes).items() if v is not None})

    def with_series(self, name, **changes):
        return replace(self, series=[s | changes if s["id"] == name else s for s in self.series])

    def only(self, *names):
        kept = replace(self, series=[s for s in self.series if s["id"] in names])
        return replace(kept, rows=self.rows[self.rows["series"].isin(names)])

    def reordered(self):
        return replace(self, series=self.series[::-1], rows=self.rows.sample(frac=1, random_state=1))


def wide_economy(series, months, vintages=1, holes=0.0, quarterly=0):
    """Monthly series s0, s1, ... and quarterly ones q0, q1, ... with one factor.

    All but the last `vintages` months arrive together.
    """
    rng, periods = np.random.default_rng(0), pd.period_range(end="2150-12", periods=months, freq="M")
    recessions = pd.Series(np.arange(months) % 70 > 58, periods)
    factor = np.where(recessions, -2.0, 0.3) + rng.normal(size=months)
    values = factor[:, None] * rng.uniform(0.3, 0.8, series) + rng.normal(size=(months, series))
    values[rng.random(values.shape) < holes] = np.nan
    days = np.maximum((periods + 1).strftime("%Y-%m-15").to_numpy(), str(periods[-vintages] + 1) + "-15")
    table = pd.DataFrame(
        values.round(4), pd.MultiIndex.from_arrays([periods.astype(str), days], names=["period", "vintage"])
    )
    rows = table.add_prefix("s").rename_axis(columns="series").stack().dropna().rename("value").reset_index()
    head = {"format": 1, "name": "Wide", "simulated": True}
    definitions = [{"id": f"s{k}"} for k in range(series)]
    for k in range(quarterly):
        growth = 0.5 + np.convolve(0.15 * factor + 0.15 * rng.normal(size=months), [1, 2, 3, 2, 1])[:months] / 3
        figures = {"series": f"q{k}", "period": periods.asfreq("Q").astype(str), "vintage": days}
        rows = pd.concat([rows, pd.DataFrame(figures | {"value": growth.round(4)})[periods.month % 3 == 0]])
        definitions.append({"id": f"q{k}", "frequency": "quarterly"})
        head["target"] = "q0"
    return Economy(head, definitions, rows[["series", "period", "vintage", "value"]], recessions)


def small_economy(seed=3):
    """1998 to 2012, with true vintages from 2007: revisions, a withdrawal, a rebasing and a flash estimate."""
    rng = np.random.default_rng(seed)
    months = pd.period_range("1998-01", "2012-06", freq="M")
    dates = [["2001-02", "2002-01"], ["2004-08", "2005-05"], ["2008-04", "2009-05"], ["2011-03", "2011-12"]]
    recessions = pd.Series(np.any([(months > a) & (months <= b) for a, b in dates], axis=0), months)
    factor = np.where(recessions, -2.2, 0.4) + rng.normal(size=len(months))

    def noise(size):
        return size * rng.normal(size=len(months))

    def summed(values, weights):
        return np.convolve(values, weights)[: len(values)]

    gdp = 0.5 + summed(0.15 * factor + noise(0.1), [1 / 3, 2 / 3, 1, 2 / 3, 1 / 3])
    truth = {
        "output": (100 * np.exp(np.cumsum(0.2 + 0.6 * factor + noise(0.5)) / 100), 40),
        "jobs": (0.1 + 0.1 * factor + noise(0.1), 10),
        "sales": (0.2 + 0.5 * factor + noise(0.7), 40),
        "mood": (50 + summed(factor, 0.8 ** np.arange(12)) + summed(noise(1), 0.8 ** np.arange(12)), -5),
        "shares": (noise(4) + np.roll(factor, -4), 10),
        "gdp": (gdp, 70),
        "flash": (gdp + noise(0.1), 40),
    }
    rows = []
    for name, (values, delay) in truth.items():
        for month, value in zip(months, values, strict=True):
            if name in ("gdp", "flash") and month.month % 3:
                continue
            period = str(month.asfreq("Q") if name in ("gdp", "flash") else month)
            day = month.end_time.normalize() + pd.Timedelta(days=delay)
            if day < pd.Timestamp("2007-01-01"):
                rows.append((name, period, "2007-01-01", value))
            elif name in ("jobs", "sales"):  # revised with the next release
                rows.append((name, period, f"{day:%F}", value + 0.05 * rng.normal()))
                rows.append((name, period, f"{(month + 1).end_time + pd.Timedelta(days=delay):%F}", value))
            else:
                rows.append((name, period, f"{day:%F}", value))
    table = pd.DataFrame(rows, columns=["series", "period", "vintage", "value"])
    output = table["series"] == "output"
    rebased = table[output & (table["vintage"] < "2010-03-20")].assign(vintage="2010-03-20")
    table.loc[output & (table["vintage"] > "2010-03-20"), "value"] /= 2
    withdrawn = pd.DataFrame([("sales", "2008-01", "2008-10-20", np.nan)], columns=table.columns)
    table = pd.concat([table, rebased.assign(value=rebased["value"] / 2), withdrawn]).round({"value": 4})
    head = {"format": 1, "name": "Ruritania", "target": "gdp", "chronology": dates, "simulated": True}
    series = [
        {"id": "gdp", "label": "GDP", "frequency": "quarterly", "delay_days": 70},
        {"id": "flash", "frequency": "quarterly", "estimate_of": "gdp", "delay_days": 40},
        {"id": "output", "label": "Output", "transform": "growth", "delay_days": 40},
        {"id": "jobs", "label": "Jobs", "delay_days": 10},
        {"id": "sales", "label": "Sales", "delay_days": 40},
        {"id": "mood", "label": "Mood", "role": "soft", "delay_days": -5},
        {"id": "shares", "role": "financial", "delay_days": 10, "lags": 0},
    ]
    return Economy(head, series, table[table["vintage"] <= "2012-06-30"], recessions)
