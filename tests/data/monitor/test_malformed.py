"""A malformed monitor gets one message that names the series or line, and the fix."""

import gzip
from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.model import Monitor, MonitorError


def constant(economy):
    return replace(
        economy, rows=economy.rows.assign(value=economy.rows["value"].where(economy.rows["series"] != "jobs", 2))
    )


MISTAKES = {
    "unknown key 'targett'. Did you mean 'target'": lambda e: e.headed(targett="gdp"),
    "in series 'jobs', unknown key 'transfrom'. Did you mean 'transform'": lambda e: e.with_series(
        "jobs", transfrom="none"
    ),
    "in series 'jobs', transform = 'log' is not allowed.*'growth'": lambda e: e.with_series("jobs", transform="log"),
    "in series 'jobs', lags = '2' is not allowed": lambda e: e.with_series("jobs", lags="2"),
    "in series 'jobs', window applies to surveys only": lambda e: e.with_series("jobs", window=3),
    "series 'gdp' is defined twice": lambda e: e.with_series("jobs", id="gdp"),
    "target 'gpd' is not a series. Did you mean 'gdp'": lambda e: e.headed(target="gpd"),
    "target 'shares' is not modelled": lambda e: e.headed(target="shares"),
    "runs in a circle": lambda e: e.with_series("gdp", estimate_of="flash"),
    "'jobs' is an estimate of 'gdp'. Give both the same frequency": lambda e: e.with_series("jobs", estimate_of="gdp"),
    "format 2.*Upgrade Greenshoots": lambda e: e.headed(format=2, novelty=1),
    "start: '1991-13' is not a period": lambda e: e.headed(start="1991-13"),
    'chronology: write "nber"': lambda e: e.headed(chronology="imf"),
    "each peak must come before its trough": lambda e: e.headed(chronology=[["2009-01", "2008-01"]]),
    "no series are defined": lambda e: replace(e, series=[]),
    "Series 'orders' has no rows.*remove it": lambda e: replace(e, series=[*e.series, {"id": "orders"}]),
    "Series 'jobs' is constant.*remove it": constant,
    r"line \d+, series 'jobs': transform \"growth\" takes a log.*difference": lambda e: e.with_series(
        "jobs", transform="growth"
    ),
    "too short.*has 41 months.*needs 48.*earlier start": lambda e: e.headed(start="2009-02"),
    "too short.*has 0 months": lambda e: e.headed(start="2030-01"),
    r"line \d+, series 'jobs': 2012Q1 is a quarterly period": lambda e: e.plus(("jobs", "2012Q1", "2012-05-01", 1)),
    r"line \d+, series 'jobs': '01/02/2012' is not a day": lambda e: e.plus(("jobs", "2012-01", "01/02/2012", 1)),
    r"line \d+, series 'jobs': '1,5' is not a number": lambda e: e.plus(("jobs", "2012-01", "2012-05-01", "1,5")),
    r"line \d+, series 'jobs': 'inf' is not a number": lambda e: e.plus(("jobs", "2012-01", "2012-05-01", "inf")),
    "the header is 'series,period,vintage,level'": lambda e: replace(e, rows=e.rows.rename(columns={"value": "level"})),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistakes(economy, tmp_path, message):
    with pytest.raises(MonitorError, match=message) as raised:
        Monitor.open(MISTAKES[message](economy).write(tmp_path)).as_of()
    assert "\n" not in str(raised.value)


def test_a_day_before_the_data(economy_folder):
    with pytest.raises(MonitorError, match=r"1990-01-01 is before the first data.*Choose 2007-01-01 or later"):
        Monitor.open(economy_folder).as_of("1990-01-01")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("monitor.toml", b'name = "unfinished', "not valid TOML"),
        ("monitor.toml", 'name = "Côté élevé'.encode() + b'\xe9"', "line 1: the text is not UTF-8"),
        ("monitor.toml", "name = “Utopia”".encode(), "straight quotation marks"),
        ("vintages.csv", b"PK\x03\x04", "a workbook"),
        ("vintages.csv", b"series,period,vintage,value\njobs,2011-01,2011-02-01,1,5\n", "line 2 has 5 cells"),
        ("vintages.csv", b"series period vintage value\n", "must have each of"),
        ("vintages.csv", b"", "holds no data yet"),
        ("vintages.csv", gzip.compress(b"series" * 99, mtime=0)[:20], "damaged gzip"),
        ("vintages.csv.gz", gzip.compress(b"", mtime=0), "Keep only the current one"),
    ],
)
def test_broken_files(economy, tmp_path, name, content, message):
    (economy.write(tmp_path) / name).write_bytes(content)
    with pytest.raises(MonitorError, match=message):
        Monitor.open(tmp_path)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n\r\n").encode(),
        lambda text: text.replace(",", " , ").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_harmless_ways_of_saving_change_nothing(economy, economy_folder, tmp_path, save):
    path = economy.write(tmp_path) / "vintages.csv"
    path.write_bytes(save(path.read_text()))
    ours, expected = read_dataset(tmp_path).vintages, read_dataset(economy_folder).vintages
    assert_frame_equal(ours.as_of(ours.days[-1]).frame(), expected.as_of(expected.days[-1]).frame())


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        (("job", "2012-01", "2012-02-10", 1), "'job' is not in monitor.toml"),
        (("jobs", "2012-11", "2012-02-11", 1), "dated before that period began"),
    ],
)
def test_doubtful_rows_are_reported(economy, tmp_path, row, notice):
    assert notice in read_dataset(economy.plus(row).write(tmp_path)).notices[0]


@pytest.mark.parametrize(
    "line",
    ["a = " + "[" * 5000, "name = " + "{a = " * 2000, "format" + ".a" * 1500 + " = 1", "start = " + "9" * 5000],
    ids=["brackets", "tables", "dotted keys", "digits"],
)
def test_toml_that_overwhelms_the_parser_is_one_message(tmp_path, line):
    (tmp_path / "monitor.toml").write_text(line)
    with pytest.raises(MonitorError, match=r"monitor\.toml"):
        read_dataset(tmp_path)
