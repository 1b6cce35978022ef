"""Brazil's three publishers: IBGE, the central bank's SGS and Ipeadata. None keeps vintages."""

import json
import math
import re
from datetime import date, datetime

from greenshoots.data.calendar.periods import Frequency, last_day, parse_any_period
from greenshoots.data.support.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, by_period, checked, number, published

# One variable moves both of IBGE's services, whose paths differ.
IBGE = Publisher("IBGE", "GREENSHOOTS_IBGE_URL", "https://servicodados.ibge.gov.br")
SIDRA = Publisher("IBGE's SIDRA", IBGE.variable, "https://apisidra.ibge.gov.br")
BCB = Publisher("the Central Bank of Brazil", "GREENSHOOTS_BCB_URL", "https://api.bcb.gov.br")
IPEA = Publisher("Ipeadata", "GREENSHOOTS_IPEA_URL", "http://www.ipeadata.gov.br/api/odata4")
_SIDRA_NO_FIGURE = ("..", "...", "X", "-")
_SAMPLE = 6


def from_ibge(client: Client, wanted: Wanted) -> list[Figure]:
    """One variable of a SIDRA table for the whole country, with a category for each classification.

    SIDRA itself turns scripts away, so it is asked only if the service of aggregates, with the same tables, fails.
    """
    match = checked(wanted.code, r"t/(\d+)/v/(\d+)((?:/c\d+/\d+)*)", "ibge:t/8888/v/12607/c544/129314")
    table, variable, categories = match.groups()
    query = {"localidades": "N1[all]", "view": "flat"}
    if pairs := re.findall(r"/c(\d+)/(\d+)", categories):
        query["classificacao"] = "|".join(f"{name}[{category}]" for name, category in pairs)
    try:
        path = f"api/v3/agregados/{table}/periodos/{-_SAMPLE if wanted.few else 'all'}/variaveis/{variable}"
        return client.get(IBGE, path, query, _parse_table)
    except MonitorError as error:
        first = error
    try:
        path = f"values/t/{table}/n1/all/v/{variable}/p/{f'last {_SAMPLE}' if wanted.few else 'all'}{categories}"
        return client.get(SIDRA, path, {}, _parse_table)
    except MonitorError as error:
        raise first if str(error) == str(first) else type(first)(first, " ", error) from None


def _parse_table(text: str) -> list[Figure]:
    header, *rows = json.loads(text)
    # The services order their columns differently. And 202403 is March or the third quarter: only the header says.
    names = {key: str(name).lower() for key, name in header.items() if re.fullmatch(r"D\dC", key)}
    if not names:
        raise ValueError("no table")
    column = next((key for key, name in names.items() if name.startswith(("mês", "trimestre"))), None)
    if column is None:
        raise MonitorError("This table of IBGE is neither monthly nor quarterly. Choose one that is.")
    quarterly = names[column].startswith("trimestre") and "móvel" not in names[column]
    figures = []
    for row in rows:
        year, part = row[column][:4], row[column][4:]
        period = f"{year}Q{int(part)}" if quarterly else f"{year}-{part}"
        figures.append(Figure(period, "", math.nan if row["V"] in _SIDRA_NO_FIGURE else number(row["V"])))
    return published(figures, IBGE.name)


def from_central_bank(client: Client, wanted: Wanted) -> list[Figure]:
    """A monthly or quarterly series of the SGS, by its number."""
    code = checked(wanted.code, r"\d{1,9}", "bcb:24364")[0]

    def parse(text: str) -> list[Figure]:
        rows = [(datetime.strptime(row["data"], "%d/%m/%Y").date(), row["valor"]) for row in json.loads(text)]
        return _finished(rows, BCB, wanted.series.frequency)

    path = f"dados/serie/bcdata.sgs.{code}/dados" + (f"/ultimos/{_SAMPLE}" if wanted.few else "")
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
