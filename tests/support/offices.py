"""Made-up figures for the catalogue's economies, published as the statistical offices publish theirs."""

import math
import re
import zlib
from datetime import date
from urllib.parse import parse_qsl

import numpy as np

from greenshoots.data import catalogue
from greenshoots.data.calendar.periods import month_of, parse_period, period_name
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.store.merging import StandingFigures
from greenshoots.data.store.stored_rows import read_stored_rows

NOW = month_of(date.today())
RECESSIONS = [("2001-03", "2001-11"), ("2008-05", "2009-05"), ("2022-03", "2023-02")]
_FIRST = parse_period("1994-01")[0]
# What the OECD is known to hold, whatever the catalogue says. By area and measure:
ARCHIVE_ENDS = {("IND", "PRVM"): "2011-03", ("IND", "B1GQ_Q"): "2014Q3"}
ENDS = {("AUS", "TOVM"): "2025Q2", ("CHL", "TOVM"): "2018-12"}
_NEVER_HELD = re.compile(
    r"REVISIONS/CHN.Q.B1GQ_Q|KEI/CHN.*G1|CHN...UNEMP|IDN...TOVM|(IDN|ZAF).M.UNEMP|KEI/(IDN|ZAF)...PRVM.IX.BTE|CHE.Q.PRVM"
)


def truth(economy, series, first=_FIRST, lockdown=0):
    """A series' figures by month, through last month. Every economy has the same recessions. `lockdown` is in %."""
    months = np.arange(_FIRST, NOW)
    down = sum((months >= parse_period(a)[0]) & (months <= parse_period(b)[0]) for a, b in RECESSIONS)
    rng = np.random.default_rng(zlib.crc32(economy.encode()))
    factor = 0.25 - 1.1 * down + 0.2 * rng.normal(size=months.size)
    for month, share in (("2020-03", -0.3), ("2020-04", -0.7), ("2020-05", 0.3), ("2020-06", 0.4), ("2020-07", 0.2)):
        factor[months == parse_period(month)[0]] += share * lockdown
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
    scale = scale and (scale if series.published_transform in TAKES_LOGS else 1)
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
    own = {
        m: v for m, v in figures.items() if min(figures, default=0) + 12 * base * (len(figures) > 120) <= m <= month - 3
    }
    if own:
        own[max(own)] *= 1.001
    return named(series, own, NOW, 0.9**base * (1000 if month < parse_period("2010-01")[0] else 1))


def stock(server, economies, editions, first=_FIRST, lockdown=0):
    """Publish every source of these economies, with editions in the given months."""
    for economy in economies:
        for series in catalogue.definition_of(economy).series:
            figures = truth(economy.id, series, first, lockdown)
            for source in filter(None, (series.source, series.latest_source)):
                publish(server, source, series, figures, editions)


def dollar(period):
    """Units of national currency for a dollar, which swing by some 4% a month."""
    return 7 * math.exp(0.05 * math.sin(parse_period(period)[0]))


def _as_the_oecd_has(code, figures):
    area, _, measure = code.partition("/")[2].split(".")[:3]
    if (area, measure) == ("CHN", "PRVM") or code.endswith(".GY"):
        less = 100 * code.endswith(".GY")
        figures = {m: 100 * v / figures[m - 12] - less for m, v in figures.items() if m - 12 in figures}
    if (area, measure) == ("CHN", "TOVM"):  # in yuan, with seasons
        figures = {m: 300 * v * (1 + 0.12 * math.cos((m + 1) % 12)) for m, v in figures.items()}
    end = (ENDS | (ARCHIVE_ENDS if code.startswith("REVISIONS") else {})).get((area, measure))
    last = parse_period(end)[0] if end else NOW
    return {} if _NEVER_HELD.search(code) else {m: v for m, v in figures.items() if m <= last}


def publish(server, source, series, figures, editions, scale=1.7):
    publisher, _, code = source.partition(":")
    if publisher == "oecd":
        figures = _as_the_oecd_has(code, figures)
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
        key = tuple(code.partition("/")[2].split("."))
        if "USD" in key:
            current = {period: value / dollar(period) for period, value in current.items()}
            server.oecd["DF_KEI"][key[0], "M", "CC", "XDC_USD", "_Z", "_Z", "_Z"] = {p: dollar(p) for p in current}
        server.oecd["DF_KEI"][key] = current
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
