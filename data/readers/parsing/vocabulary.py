"""What people and publishers call their columns, and the rows of facts above a table."""

import re
from functools import lru_cache

from greenshoots.data.notation.cells import Cell, plain, text


def _words(words: str) -> frozenset[str]:
    return frozenset(plain(words).split())


def _among(words: str) -> re.Pattern[str]:
    """A pattern that finds any of these words within a heading's key. East Asian words need no space round them."""
    spaced = [word for word in plain(words).split() if max(word) < "\u3000"]
    unspaced = [word for word in plain(words).split() if word not in spaced]
    return re.compile("|".join([rf"(?<![^_])(?:{'|'.join(spaced)})(?![^_])", *unspaced]))


YEAR = _words(
    "year years yr fy fiscal_year financial_year jahr année año anno jaar yıl år vuosi rok év год 年 年份 年度 연도"
)
MONTH = _words("month monat mois mes mese maand ay månad måned kuukausi mánuður miesiąc měsíc hónap месяц 月 月份 월")
QUARTER = _words(
    "quarter qtr quartal trimestre trim kwartaal çeyrek kvartal vuosineljännes ársfjórðungur kwartał čtvrtletí "
    "negyedév квартал 季度 四半期 분기"
)
DAY = _words("day tag jour dia giorno dag gün 日")
WEEK_START = _words(
    "week_beginning week_commencing week_starting week_of week_start week_start_date week_beginning_date week_begin "
    "weekstart start_of_week w_c w_b wochenbeginn woche_ab semaine_du semana_del"
)
WEEK = WEEK_START | _words(
    "week week_ending week_ended week_end week_end_date week_ending_date weekending end_of_week week_to w_e "
    "filed_week_ended woche semaine semana settimana"
)
PERIOD = (
    _words("date dates period time time_period observation_date period_start_date reference_period ref_date sasdate")
    | _words("datum zeit zeitraum periode perioden periodo periodos fecha data tarih dönem tid okres období")
    | _words("időszak perioada дата период 时间 日期 時点 年月 時間軸 시점 기간")
    | YEAR
    | MONTH
    | QUARTER
    | WEEK
    | DAY
)
VINTAGE = _words(
    "vintage vintage_date realtime_start realtime_start_date revdate release release_date released published "
    "publication_date as_of valid_from"
)
VINTAGE_END = _words("realtime_end realtime_end_date valid_to")
VALUE = _words("value values obs_value observation valeur wert valor valore waarde deger")
# These too head the figures of a long table, but beside a date alone they are the series' name.
FIGURES = VALUE | _words("data_value hodnota wartość wartosc érték värde verdi værdi arvo indhold значение 値 数值 값")
SERIES = _words("series series_id series_code serie id code key mnemonic ticker variable indicator indicator_code")
# Publishers' own words for a series' id.
CODE = (SERIES - {"indicator", "variable"}) | _words(
    "cdid idbank vector vecteur series_reference security ric código codice dataset_identifier_code unique_identifier "
    "指标id データコード"
)
LABEL = _words("label name title description series_name indicator_name")
TITLE = LABEL | _words(
    "libellé titre título titel desc series_title series_description name_of_time_series 指标名称 系列名称"
)
REMARK = _words("flag flags flag_codes obs_flag obs_status status note notes comment comments remark remarks footnote")
ABOUT = REMARK | _words("unit units source frequency transform factors tcode einheit unite")
CONTENTS = _words("index contents cover readme info metadata inhalt inhaltsverzeichnis sommaire índice 目次 目录")

# The day of a release, and that of something else: the next release, or a series' first or last period.
UPDATED = _among(
    r"releas\w+ publi\w+ updat\w+ revised modified as_of vintage dtlm stand aktualis\w+ veröffentlich\w+ mise_a_jour "
    r"actualiz\w+ atualiz\w+ aggiorn\w+ bijgewerkt uppdater\w+ opdater\w+ oppdater\w+ päivite\w+ обновл\w+ "
    "更新 公表 갱신"
)
OTHER_DAY = _among(
    r"next nächste prochaine próxima start end first last begin from to t1 tn created generated downloaded retrieved "
    r"extracted début fin beginn ende inicio 開始 終了 起始 结束"
)
DESCRIBING = _among(
    r"units? preunit unidade?s? unità einheit unité eenheid enhet yksikkö dimension multiplier magnitude scale "
    r"currency decimals? dezimalstellen freq\w* frq periodici\w+ source lsource quelle fuente fonte type "
    r"adjust\w+ seasonal\w* notes? comments? kommentar status format base weights? gewicht ponderaci\w+ "
    r"obs observations collection agg aggregation mean variance 单位 単位 频率 来源 "
    "期種 ウエイト 단위 변환 가중치"
)
# Columns of digits that are no measurements.
NUMBERING = _among(
    r"id code codes cod código codice kod kode koodi no nr line row obs coordinate decimals scalar mult multiplier "
    "sort order код コード 코드 代码"
)
# What such a code may stand for.
CLASSIFYING = _among(
    r"geo area country region state county district province sector industry branch nace naics isic sic cnae fips iso "
    r"iso3n m49 ags ubigeo land pays pais paese rama unit freq frequency table version base_year"
)
_FISCAL = re.compile(
    r"(fy|(fiscal|financial)_(year|quarter|qtr|period)s?|(ano|annee|trimestre)_fiscale?|geschaftsjahr|会計年度|财年|회계연도)"
    r"(_\w+)?"
)


def heading_key(cell: Cell) -> str:
    """A heading as the vocabulary spells it: lower case, no accents, and underscores between words."""
    return _key(text(cell)[:200])


@lru_cache(maxsize=8192)
def _key(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", plain(heading)).strip("_")


def names_a_stamp(key: str) -> bool:
    """Whether a heading's key announces a day other than the period that a figure covers."""
    return key not in PERIOD and bool(UPDATED.search(key) or OTHER_DAY.search(key))


def names_fiscal(heading: Cell) -> bool:
    """Whether a heading says that the years or quarters under it are fiscal ones."""
    return bool(_FISCAL.fullmatch(heading_key(heading)))
