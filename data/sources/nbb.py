"""the National Bank of Belgium's SDMX service. It keeps no vintages."""

from .client import Client, Publisher
from .figures import Figure, Wanted, checked, csv_records, number, published, sdmx_period

NBB = Publisher("the National Bank of Belgium", "GREENSHOOTS_NBB_URL", "https://nsidisseminate-stat.nbb.be/rest")
_CSV = "application/vnd.sdmx.data+csv;version=2.0.0"


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """The current figures of the one series that the code names."""
    match = checked(wanted.code, r"(\w+)/(\w+(?:\.\w+)+)", "nbb:DF_BUSSURVM/M.SYNC.BE.A999.S")
    query = {"startPeriod": str(wanted.sample_year)} if wanted.sample else {}
    return client.get(NBB, f"data/BE2,{match[1]},1.0/{match[2]}", query, _parse, accept=_CSV)


def _parse(text: str) -> list[Figure]:
    figures = [Figure(sdmx_period(row["TIME_PERIOD"]), "", number(row["OBS_VALUE"])) for row in csv_records(text)]
    return published(figures, NBB.name)
