"""The bundled `us` as first released: GDP and four coincident series, with leading and financial ones beside them."""

import tomllib
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from greenshoots.data.support.folders import BUNDLED

from .monitors import Economy

_ROLES = {
    "hard": "gdp ip payrolls income sales",
    "leading": "claims hours permits orders",
    "financial": "term_spread bill_spread paper_spread real_money",
}


@cache
def _scratch():
    return TemporaryDirectory()  # removed when Python exits


@cache
def narrow_us():
    """Its folder, to be read only. The samplers take nearly twice as long on the whole of `us`."""
    head = tomllib.loads((BUNDLED / "us" / "monitor.toml").read_text(encoding="utf-8"))
    tables = {one["id"]: {key: one[key] for key in one if key != "release"} for one in head.pop("series")}
    series = [tables[name] | {"role": role} for role, names in _ROLES.items() for name in names.split()]
    rows = pd.read_csv(BUNDLED / "us" / "vintages.csv", dtype=str)
    economy = Economy(head, series, rows).headed(holidays=None).only(*(one["id"] for one in series))
    return economy.write(Path(_scratch().name) / "narrow-us")
