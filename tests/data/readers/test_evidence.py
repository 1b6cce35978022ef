"""Finding the time axis: random tables, triangles, and results too odd to return in silence."""

import contextlib
import random
from datetime import date

import pytest

from greenshoots.data.notation import dates
from greenshoots.data.readers.tables import axes
from greenshoots.data.support.errors import MonitorError

from ...support.random_tables import QUIRKS, SHAPES, RandomTable
from ...support.sheets import as_text, as_xlsx, read, rows_of, series_of
from .test_doubts import mutated
from .test_formats import CUBE
from .test_layouts import FILES

TABLES = 30


@pytest.mark.parametrize("shape", SHAPES + QUIRKS)
def test_a_random_table_is_read_exactly_or_refused_with_its_place(shape):
    refusals = []
    for seed in range(TABLES if shape in SHAPES else TABLES // 3):
        chance = random.Random(f"{shape}{seed}")
        table = RandomTable(chance, shape)
        content = as_text(table.rows, chance.choice(",;\t"))
        try:
            assert rows_of(read(content)) == table.expected, content.decode()
        except MonitorError as error:
            refusals.append(str(error))
    assert all("mine.csv, line" in refusal for refusal in refusals)
    assert len(refusals) <= 1


def test_damaged_layouts_raise_nothing_but_a_monitor_error():
    chance, read_anyway = random.Random(14), 0
    for content in [CUBE.encode(), *(content for content, _ in FILES.values())] * 3:
        with contextlib.suppress(MonitorError):
            read_anyway += not read(mutated(content, chance)).rows.duplicated(["series", "period", "vintage"]).any()
    assert read_anyway > 20


def test_the_work_grows_no_faster_than_the_file():
    """Counted in cells looked at for a date, which is where the time goes."""

    def work(months, series, turned):
        rows = [["", *(f"s{k}" for k in range(series))]]
        rows += [[f"{1900 + m // 12}M{m % 12 + 1}", *[m + 0.5] * series] for m in range(months)]
        dates.parse.cache_clear()
        assert len(read(as_text(zip(*rows, strict=True) if turned else rows)).rows) == months * series
        return dates.parse.cache_info().hits + dates.parse.cache_info().misses

    assert axes.parse is dates.parse
    for turned in (False, True):
        assert 400 < work(1600, 3, turned) < 4.4 * work(400, 3, turned)
        assert 400 < work(3, 1600, turned) < 4.4 * work(3, 400, turned)


TRIANGLE = [["", "2023-05-12", "2023-08-11", "2023-11-10"], ["2023Q1", 1, 2, 2], ["2023Q2", "", 3, 4]]
REVISIONS = {"mine": "2023Q1@2023-05-12=1 2023Q1@2023-08-11=2 2023Q2@2023-08-11=3 2023Q2@2023-11-10=4"}


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("stage", [[], [["Estimate", "M1", "M2", "M1"]]])
def test_a_triangle_either_way_round(turned, stage):
    rows = [TRIANGLE[0], *stage, *TRIANGLE[1:]]
    assert series_of(read(as_text(zip(*rows, strict=True) if turned else rows))) == REVISIONS


def test_releases_named_among_other_words():
    content = ",2022 Q1,2022 Q2\nMay-22 [2019 prices] M1,1,\nJun-22 [2019 prices] QNA,2,\nAug-22 [2019 prices] M1,2,3"
    assert series_of(read(content)) == {"mine": "2022Q1@2022-05-31=1 2022Q1@2022-06-30=2 2022Q2@2022-08-31=3"}


def test_releases_named_by_their_quarter_are_dated_its_last_day():
    content = "Release,2022Q4,2023Q1\n2023Q1,1,\n2023Q2,2,3\nLatest estimate,2,3"
    assert series_of(read(content)) == {"mine": "2022Q4@2023-03-31=1 2022Q4@2023-06-30=2 2023Q1@2023-06-30=3"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Survey,2023Q2,2023Q3\n2023-01,1,2\n2023-02,3,4\n2023-03,5,6", "crosses a column of dates"),
        (",2023-01,2023-02\n2023-01,1,2\n2023-02,3,4", "crosses a column of dates"),
        ("Tarehe,14-02-2024\nRobo 1 2023,1\nRobo 2 2023,2\nRobo 3 2023,3", "Robo . 2023.*2011Q3"),
        ("x,y\n2022H2,1\n2023H1,2\n2023H2,3", "'2023H1' are not months or quarters"),
        (
            "月,x\n2023年1-2月,1\n2023年1-3月,2\n2023年1-4月,3\n2023年1-5月,4",
            "neither one month nor one quarter|not months",
        ),
        (",,,2022,\n,Q2,Q3,Q4,Q1\ngdp,1,2,3,4", "not clear which year"),
        ("Title,,\n,14-02-2024,\n,1,\n,2,\n,3,", "3 nameless rows"),
        ("Year,Q1,Q2,Q3,Q4\n2022,,,1,2\n2O23,3,,,\n2024,,,4,5", "'2O23' is not a period"),
        ("年度,四半期,x\n2023,Q2,1\n2023,Q3,2\n2023,Q4,3", "look like fiscal quarters"),
        ("Godina," + ",".join(f"s{k}" for k in range(12)) + "\n2022" + ",1" * 12 + "\n2023" + ",2" * 12, "Jan to Dec"),
        ("date,x\n2022 Q3,1\nQ4,2\nQ1,3", "not a period"),
        (
            "series,date,value\n" + "".join(f"r{k},{2000 + k}-0{k % 9 + 1},1\n" for k in range(20)),
            "20 series of one period each",
        ),
    ],
    ids=range(12),
)
def test_a_doubtful_table_is_refused_with_the_cause(content, message):
    with pytest.raises(MonitorError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("id,2023-02\n" + "".join(f"s{k},{k}\n" for k in range(30)), "Each of the 30 series has only one period"),
        ("date,Jan,Feb\n2023-01,1,2\n2023-02,3,4", "named like periods"),
        ("date,2019,2020\n2023-01,1,2\n2023-02,3,4", "named like periods"),
        ("date,x\n2022-03-01,1\n2022-04-01,2\n2023-01-01,3\n2023-02-01,4", "only January to April"),
    ],
    ids=range(4),
)
def test_an_odd_result_comes_with_a_notice(content, notice):
    assert any(notice in one for one in read(content).notices)


def test_money_is_no_month():
    assert list(read("Year,M1,M2,M3\n2022,1,2,3\n2023,4,5,6", annual="keep").rows["series"].unique()) == [
        "M1",
        "M2",
        "M3",
    ]


@pytest.mark.parametrize(
    "contents",
    [
        [["Jedwali", "Kuanzia", "Idadi"], ["A", date(1990, 1, 1), 400], ["B", date(2001, 5, 1), 270]],
        [["Series ID", "Series Start", "No. Obs."], *([f"A{k}", date(1990, k, 1), 400 - k] for k in range(1, 6))],
        [["Date", "Change", "Version"], [date(2021, 3, 4), "rebased", 1.1], [date(2022, 7, 19), "mended", 1.2]],
    ],
    ids=["in any language", "with starts a month apart", "of changes"],
)
def test_a_list_is_no_table(contents):
    reading = read(as_xlsx(Orodha=contents, Takwimu=[["", "a"], ["2023-01", 1], ["2023-02", 2]]))
    assert series_of(reading) == {"a": "2023-01=1 2023-02=2"}
    assert "'Orodha'" in reading.notices[0]


def test_a_stamp_in_a_note_dates_a_long_table_when_asked():
    content = "geo,date,value\nBE,2023-01,1\nFR,2023-01,2\n\nStand: 21.03.2023 / 20:00:51"
    assert series_of(read(content, stamp_as_vintage=True))["FR"] == "2023-01@2023-03-21=2"
