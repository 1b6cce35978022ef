"""PC-Axis, Stata, Parquet, archives, and the formats that are only named."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
from arro3.core import Array, DataType, Field, Schema, Table
from arro3.io import write_parquet

from greenshoots.data.support.errors import MonitorError

from ...support.sheets import as_xlsx, read, series_of

CUBE = """CHARSET="ANSI";
CODEPAGE="iso-8859-1";
LANGUAGES="sv","en";
TITLE="BNP; efter "
"användning";
STUB="användning","kvartal";
STUB[en]="use","quarter";
HEADING="innehåll";
VALUES("användning")="BNP (totalt)","Hushållens "
"konsumtion";
VALUES[en]("use")="GDP","Consumption";
VALUES("kvartal")="vinter","vår";
CODES("kvartal")="2023K4","2024K1";
TIMEVAL("kvartal")=TLIST(Q1),"20234","20241";
VALUES("innehåll")="Volym","Pris";
DATA=
1.234 2.5
3.5 ".."
5.5 6.5
"-" 8.5
;
"""


def test_a_cube_of_three_variables():
    reading = read(CUBE.encode("latin-1"))
    assert series_of(reading) == {
        "BNP (totalt) / Pris": "2023Q4=2.5",
        "BNP (totalt) / Volym": "2023Q4=1.234 2024Q1=3.5",
        "Hushållens konsumtion / Pris": "2023Q4=6.5 2024Q1=8.5",
        "Hushållens konsumtion / Volym": "2023Q4=5.5",
    }
    assert not reading.notices


def test_a_cube_of_years_by_months():
    cube = (
        'MATRIX="A";\nCONTENTS="Index";\nSTUB="Vuosi";\nHEADING="Kuukausi";\nVALUES("Vuosi")="2023","2024";\n'
        'VALUES("Kuukausi")="Tammikuu","Helmikuu","Total";\nDATA=1 2 3 4 5 9;'
    )
    assert series_of(read(cube)) == {"Index": "2023-01=1 2023-02=2 2024-01=4 2024-02=5"}


@pytest.mark.parametrize(
    ("cube", "message"),
    [
        (CUBE.replace("8.5", ""), "call for 8 figures, but it has 7"),
        (CUBE[:200], "damaged or cut short"),
        (CUBE.replace("DATA=", 'KEYS("kvartal")=VALUES;DATA='), "sparse form"),
        (CUBE.replace("2023K4", "a"), "no variable of months or quarters"),
    ],
    ids=range(4),
)
def test_a_faulty_cube_is_named(cube, message):
    with pytest.raises(MonitorError, match=f"PC-Axis.*{message}"):
        read(cube)


def as_stata(version=118, unit="tq"):
    frame = pd.DataFrame(
        {
            "when": pd.to_datetime(["2023-10-01", "2024-01-01"] * 2),
            "geo": pd.Categorical(["BE", "BE", "FR", "FR"]),
            "gdp": np.array([100.1, np.nan, 7.3, 8], dtype=np.float32),
        }
    )
    out = io.BytesIO()
    frame.to_stata(out, convert_dates={"when": unit}, write_index=False, version=version)
    return out.getvalue()


def as_parquet(when=None):
    when = when or Array([19631, 19723] * 2, DataType.int32()).cast(DataType.date32())
    columns = {"when": when, "geo": Array(["BE", "BE", "FR", "FR"], DataType.string())}
    columns["gdp"] = Array(np.array([100.1, np.nan, 7.3, 8], dtype=np.float32))
    schema = Schema([column.field.with_name(name).with_nullable(True) for name, column in columns.items()])
    out = io.BytesIO()
    write_parquet(Table.from_arrays(list(columns.values()), schema=schema), out, compression="snappy")
    return out.getvalue()


def pandas_quarters():
    about = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "Q-DEC"}'}
    ordinals = [pd.Period(quarter).ordinal for quarter in ("2023Q4", "2024Q1")]
    return Array(ordinals * 2, Field("when", DataType.int64(), metadata=about))


@pytest.mark.parametrize(
    "save", [as_stata, lambda: as_stata(114, "td"), as_parquet, lambda: as_parquet(pandas_quarters())], ids=range(4)
)
def test_stata_and_parquet(save):
    assert series_of(read(save())) == {"BE": "2023Q4=100.1", "FR": "2023Q4=7.3 2024Q1=8"}


@pytest.mark.parametrize(("kind", "save"), [("Stata", as_stata), ("Parquet", as_parquet)])
def test_a_damaged_one_is_named(kind, save):
    with pytest.raises(MonitorError, match=f"is a {kind} file, but damaged"):
        read(save()[:150])


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


RDS = b"X\n\x00\x00\x00\x03\x00\x04\x03\x01\x00\x03\x05\x00"


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("R data", gzip.compress(RDS, mtime=0)),
        ("R data", lzma.compress(b"RDX3\n" + RDS)),
        ("R data", bz2.compress(RDS)),
        ("SPSS", b"$FL2@(#) SPSS DATA FILE\x02\x00\x00\x00"),
        ("EViews", b"New MicroTSP Workfile\x00\x00"),
        ("MATLAB", b"MATLAB 5.0 MAT-file, Platform"),
        ("Feather", b"ARROW1\x00\x00"),
        ("PDF", b"%PDF-1.4\n"),
        ("Word", zipped(**{"[Content_Types].xml": "", "word/document.xml": ""})),
        ("binary", b"\x00\x00\x00\xd8\x00\x00\x00\x00\x00\xdc\x00\x01\x02"),
        ("binary", bytes(range(250, 0, -1))),
    ],
    ids=range(11),
)
def test_a_format_that_is_not_read_is_named(kind, content):
    with pytest.raises(MonitorError, match=f"{kind}.*CSV") as raised:
        read(content)
    assert "--encoding" not in str(raised.value)


def test_an_archive_gives_its_table_and_not_its_notes():
    rows = [["date", "ip"], [date(2023, 2, 1), 1.5]]
    for members in (
        {"36100434.csv": "date,ip\n2023-02,1.5", "36100434_MetaData.csv": "Cube Title,GDP"},
        {"ip.xlsx": as_xlsx(rows), "readme.txt": "About"},
    ):
        assert series_of(read(zipped(**members))) == {"ip": "2023-02=1.5"}
    with pytest.raises(MonitorError, match="archive of 2 tables"):
        read(zipped(**{"a.csv": "", "b.csv": ""}))
