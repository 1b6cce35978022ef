"""Economies with known recessions, and as many indicators of them, good or useless, as a test asks for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, parse_period
from greenshoots.data.monitor.dataset import assemble
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.rows import Row

from .monitors import Economy

LAST = "2024-12"


def noise(random, months, persistence=0.3):
    values = random.normal(size=months + 50)
    for month in range(1, len(values)):
        values[month] += persistence * values[month - 1]
    return values[50:] * np.sqrt(1 - persistence**2)


@dataclass
class Cycle:
    """Expansions last five years on average, and recessions eleven months. Their depths differ."""

    seed: int
    years: int = 30

    def __post_init__(self):
        self.random = random = np.random.default_rng(self.seed)
        self.months = pd.period_range(end=LAST, periods=12 * self.years, freq="M")
        means, self.dates = [], []
        while len(means) < len(self.months):
            means += [0.4] * (18 + random.geometric(1 / 45))
            peak = len(means) - 1
            means += [random.uniform(-2.5, -1.2)] * (5 + random.geometric(1 / 6))
            if peak < len(self.months):
                self.dates.append([str(self.months[0] + turn) for turn in (peak, len(means) - 1)])
        self.means = np.array(means[: len(self.months)])
        self.recession = np.cumsum(np.diff(self.means, prepend=0) < 0) * (self.means < 0)
        self.factor = self.means + 0.8 * random.normal(size=len(self.months))
        quarters = np.convolve(self.factor, [1, 2, 3, 2, 1])[: len(self.months)] / 9
        self.gdp = 0.4 + 0.5 * quarters + 0.25 * random.normal(size=len(self.months))

    def indicator(self, loading, uneven=0.0):
        """With `uneven`, each recession spares or hits this series by a share of its own, as sectors fare."""
        hit = np.append(0, self.random.normal(0, uneven, len(self.dates)))[self.recession]
        return 0.2 + loading * (self.factor + hit * self.means) + noise(self.random, len(self.months))

    def wide_file(self, path, good, useless):
        """Levels, as a database has them."""
        levels = {name: 100 * np.exp(np.cumsum(one) / 100) for name, one in self.candidates(good, useless).items()}
        pd.DataFrame(levels, self.months).round(3).to_csv(path, index_label="month")
        return path

    def candidates(self, good, useless):
        """A dictionary for `economy`. The good ones stand among the others."""
        loadings = {f"useless{k}": 0.0 for k in range(useless)} | {f"good{k}": 0.8 for k in range(good)}
        return {name: self.indicator(loadings[name]) for name in self.random.permutation(list(loadings)).tolist()}

    def economy(self, indicators, delays=None, name="Cycle"):
        """Monthly growth rates by id, out a month late unless `delays` says otherwise, and GDP."""
        figures = {"gdp": self.gdp} | indicators
        series = [{"id": key, "delay_days": (delays or {}).get(key, 28)} for key in figures]
        series[0] |= {"frequency": "quarterly"}
        table = pd.DataFrame(figures, self.months).round(4).melt(var_name="series", ignore_index=False)
        table = table[(table["series"] != "gdp") | (table.index.month % 3 == 0)]
        periods = np.where(table["series"] == "gdp", table.index.asfreq("Q").astype(str), table.index.astype(str))
        rows = table.assign(period=periods, vintage="")[["series", "period", "vintage", "value"]]
        head = {"format": 1, "name": name, "target": "gdp", "chronology": self.dates, "simulated": True}
        return Economy(head | {"dated_from": str(self.months[0]), "dated_through": "2030-12"}, series, rows)


def dataset_of(economy):
    """As reading its folder would give it, but quicker."""
    definition = Definition.model_validate(economy.head | {"series": economy.series})
    rows = []
    for name, period, _, value in economy.rows.itertuples(index=False):
        rows.append(undated_row(definition[name], parse_period(period)[0], value))
    return assemble(definition, rows)


def undated_row(series, month, value):
    return Row(series.id, month, last_day(month) + pd.Timedelta(days=series.delay_days), value, False)


def with_noise(dataset, count, seed, delay=28):
    """The monitor with so many more monthly series, which have nothing to do with it."""
    random, panel = np.random.default_rng(seed), dataset.vintages.as_of(dataset.vintages.days[-1])
    series = [Series(id=f"noise{k}", delay_days=delay) for k in range(count)]
    first, rows = dataset.vintages.days[0], list(dataset.vintages.rows)
    for one in series:
        values = noise(random, len(panel.values) - 1, random.uniform(0, 0.6))
        made = (undated_row(one, month, value) for month, value in enumerate(values.tolist(), panel.start))
        rows += [row._replace(vintage=max(row.vintage, first)) for row in made]
    definition = dataset.definition
    return assemble(definition.model_copy(update={"series": [*definition.series, *series]}), rows)
