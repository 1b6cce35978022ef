"""Made-up figures for the catalogue's economies, published as the statistical offices publish theirs."""

import zlib
from datetime import date
from urllib.parse import parse_qsl

import numpy as np

from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import month_of, parse_period, period_name
from greenshoots.data.store.merging import StandingFigures
from greenshoots.data.store.stored_rows import read_stored_rows

NOW = month_of(date.today())
RECESSIONS = [("2001-03", "2001-11"), ("2008-05", "2009-05"), ("2022-03", "2023-02")]
_FIRST = parse_period("1994-01")[0]


def truth(economy, series, first=_FIRST):
    """A series' figures by month, through last month. Every economy has the same recessions."""
    months = np.arange(_FIRST, NOW)
    down = sum((months >= parse_period(a)[0]) & (months <= parse_period(b)[0]) for a, b in RECESSIONS)
    rng = np.random.default_rng(zlib.crc32(economy.encode()))
    factor = 0.25 - 1.1 * down + 0.2 * rng.normal(size=months.size)
    noise = np.random.default_rng(zlib.crc32(f"{economy} {series.id}".encode())).normal(size=months.size)
    if series.transform == "none":
        values = 100 + 3 * np.convolve(factor, np.ones(6))[: months.size] + noise
    elif series.transform == "difference":
        values = 12 + np.cumsum(0.03 - 0.2 * factor + 0.05 * noise)
    else:
        values = 100 * np.exp(np.cumsum(factor + (0.1 if series.step == 3 else 0.4) * noise) / 100)
    pairs = zip(months.tolist(), values.tolist(), strict=True)
    return {month: value for month, value in pairs if month >= first and (series.step == 1 or month % 3 == 2)}


def named(series, figures, through, scale=1.0):
    """By period, on another base and to four decimals; with no scale, as they are."""
    scale = scale and (scale if series.transform == "growth" else 1)
    return {
        period_name(m, series.frequency): v if scale is None else round(v * scale, 4)
        for m, v in figures.items()
        if m <= through
    }


def edition(series, figures, month):
    """The history as of a month: three months behind, its last figure provisional, and rebased every five years.

    With each new base it begins a year later, and in 2010 the units change.
    """
    base = (month - _FIRST) // 60
    own = {m: v for m, v in figures.items() if min(figures) + 12 * base * (len(figures) > 120) <= m <= month - 3}
    if own:
        own[max(own)] *= 1.001
    return named(series, own, NOW, 0.9**base * (1000 if month < parse_period("2010-01")[0] else 1))


def stock(server, economies, editions, first=_FIRST):
    """Publish every source of these economies, with editions in the given months."""
    for economy in economies:
        for series in catalogue.definition_of(economy).series:
            figures = truth(economy.id, series, first)
            for source in filter(None, (series.source, series.latest_source)):
                publish(server, source, series, figures, editions)


def publish(server, source, series, figures, editions, scale=1.7):
    publisher, _, code = source.partition(":")
    current = named(series, figures, NOW - 2, scale)
    if code.startswith("REVISIONS/"):
        key = tuple(part.split("+")[0] for part in code.partition("/")[2].split("."))
        for month in editions:
            name = period_name(month).replace("-", "")
            server.oecd["DF_STES_REVISIONS"][*key, name] = edition(series, figures, month)
    elif publisher == "oecd":
        if code.endswith(".G1"):
            pairs = zip(current.items(), list(current.items())[1:], strict=False)
            current = {period: 100 * (value / before - 1) for (_, before), (period, value) in pairs}
        server.oecd["DF_KEI"][tuple(code.partition("/")[2].split("."))] = current
    elif publisher == "bundesbank":
        days = {"01.{1}.{0}".format(*period_name(month).split("-")): month for month in editions}
        server.bundesbank[code.partition("/")[2]] = {day: edition(series, figures, m) for day, m in days.items()}
    elif publisher == "eurostat":
        dataset, _, filters = code.partition("?")
        server.eurostat[dataset, dict(parse_qsl(filters))["geo"]] = {
            p.replace("Q", "-Q"): v for p, v in current.items()
        }
    elif publisher == "nbb":
        server.nbb = current
    elif publisher == "alfred":
        starts = {period: period_name(parse_period(period)[0] + 1 - series.step) for period in current}
        server.fred[code] = [(f"{starts[period]}-01", "2020-01-15", value) for period, value in current.items()]
    else:
        server.brazil[code.split("/")[1] if publisher == "ibge" else code] = current


def stock_bundled(server, economy):
    """A bundled monitor's publishers have its own figures, and one period more."""
    stored = read_stored_rows(catalogue.folder_of(economy))
    for series in filter(lambda one: one.source, stored.definition.series):
        figures = StandingFigures(stored.rows[series.id]).on()
        if not figures:
            publish(server, series.source, series, truth(economy.id, series), ())
            continue
        figures[max(figures) + series.step] = figures[max(figures)]
        publish(server, series.source, series, figures, (), scale=None)
