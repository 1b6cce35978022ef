"""Brazil's three services: IBGE's SIDRA, the central bank's SGS and Ipeadata. None keeps vintages."""

import json
import math
from datetime import date, datetime

from greenshoots.data.calendar.periods import Frequency, last_day, parse_any_period
from greenshoots.data.support.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, by_period, checked, number, published

IBGE = Publisher("IBGE", "GREENSHOOTS_IBGE_URL", "https://apisidra.ibge.gov.br")
BCB = Publisher("the Central Bank of Brazil", "GREENSHOOTS_BCB_URL", "https://api.bcb.gov.br")
IPEA = Publisher("Ipeadata", "GREENSHOOTS_IPEA_URL", "http://www.ipeadata.gov.br/api/odata4")
_SIDRA_NO_FIGURE = ("..", "...", "X", "-")
_SAMPLE = 6


def from_ibge(client: Client, wanted: Wanted) -> list[Figure]:
    """One variable of a SIDRA table for the whole country, with a category for each classification."""
    match = checked(wanted.code, r"(t/\d+)/(v/\d+)((?:/c\d+/\d+)*)", "ibge:t/8888/v/12607/c544/129314")

    def parse(text: str) -> list[Figure]:
        header, *rows = json.loads(text)
        # 202403 is March or the third quarter, and only the header says which.
        named = str(header["D3C"]).lower()
        if "trimestre" in named and "móvel" not in named:
            mark = "Q"
        elif "mês" in named or "móvel" in named:
            mark = "-"
        else:
            raise MonitorError("This table of IBGE is neither monthly nor quarterly. Choose one that is.")
        figures = []
        for row in rows:
            year, part = row["D3C"][:4], row["D3C"][4:]
            period = f"{year}{mark}{int(part) if mark == 'Q' else part}"
            figures.append(Figure(period, "", math.nan if row["V"] in _SIDRA_NO_FIGURE else number(row["V"])))
        return published(figures, IBGE.name)

    periods = f"last {_SAMPLE}" if wanted.sample else "all"
    return client.get(IBGE, f"values/{match[1]}/n1/all/{match[2]}/p/{periods}{match[3]}", {}, parse)


def from_central_bank(client: Client, wanted: Wanted) -> list[Figure]:
    """A monthly or quarterly series of the SGS, by its number."""
    code = checked(wanted.code, r"\d{1,9}", "bcb:24364")[0]

    def parse(text: str) -> list[Figure]:
        rows = [(datetime.strptime(row["data"], "%d/%m/%Y").date(), row["valor"]) for row in json.loads(text)]
        return _finished(rows, BCB, wanted.series.frequency)

    path = f"dados/serie/bcdata.sgs.{code}/dados" + (f"/ultimos/{_SAMPLE}" if wanted.sample else "")
    return client.get(BCB, path, {"formato": "json"}, parse)


def from_ipea(client: Client, wanted: Wanted) -> list[Figure]:
    """A series of Ipeadata, by its code."""
    code = checked(wanted.code, r"\w{1,64}", "ipea:GAC12_INDFBCFCCDESSAZ12")[0]

    def parse(text: str) -> list[Figure]:
        rows = [(date.fromisoformat(row["VALDATA"][:10]), row["VALVALOR"]) for row in json.loads(text)["value"]]
        return _finished(rows, IPEA, wanted.series.frequency)

    return client.get(IPEA, f"ValoresSerie(SERCODIGO='{code}')", {}, parse)


def _finished(rows: list[tuple[date, object]], publisher: Publisher, frequency: Frequency) -> list[Figure]:
    """The figures of periods that have ended: a month's mean so far would pass for a release."""
    observed = [(day, "", math.nan if value is None else number(str(value))) for day, value in rows]
    figures, today = by_period(observed, frequency), date.today()
    return published((one for one in figures if last_day(parse_any_period(one.period)[0]) < today), publisher.name)
