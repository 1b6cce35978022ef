"""What people and publishers call their columns."""

import re

from .date_formats import plain
from .grid import Cell, text


def _words(words: str) -> frozenset[str]:
    return frozenset(words.split())


YEAR = _words("year yr jahr annee ano anno jaar yil")
MONTH = _words("month monat mois mes mese maand ay")
QUARTER = _words("quarter qtr quartal trimestre kwartaal ceyrek")
DAY = _words("day tag jour dia giorno dag gun")
PERIOD = (
    _words("date dates period time time_period observation_date period_start_date reference_period ref_date sasdate")
    | _words("datum zeit zeitraum periode periodo fecha data tarih donem week")
    | YEAR
    | MONTH
    | QUARTER
    | DAY
)
VINTAGE = _words(
    "vintage vintage_date realtime_start realtime_start_date revdate release release_date released published "
    "publication_date as_of valid_from"
)
VINTAGE_END = _words("realtime_end realtime_end_date valid_to")
VALUE = _words("value values obs_value observation valeur wert valor valore waarde deger")
SERIES = _words("series series_id series_code serie id code key mnemonic ticker variable indicator indicator_code")
LABEL = _words("label name title description series_name indicator_name")
REMARK = _words("flag flags flag_codes obs_flag obs_status status note notes comment comments remark remarks footnote")
ABOUT = REMARK | _words("unit units source frequency transform factors tcode einheit unite")


def heading_key(cell: Cell) -> str:
    """A heading as the vocabulary spells it: lower case, no accents, and underscores between words."""
    return re.sub(r"[^a-z0-9]+", "_", plain(text(cell))).strip("_")
