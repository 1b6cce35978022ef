"""Publishers' files, against the same cells looked up by other means."""

import csv
import gzip
import json
from functools import cache

import openpyxl
import pytest

from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.support.errors import MonitorError

from ...support.sheets import rows_of


@pytest.fixture
def formats(reference):
    return reference / "formats"


def records(path, separator=","):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=separator))


def sheet(path, title):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    rows = list(book[title].values)
    book.close()
    return rows


def quarter(year, month):
    return f"{year}Q{(int(month) + 2) // 3}"


def cells(header, rows, period):
    """Every number of a wide table, as the reader should give it."""
    return sorted(
        (name, period(row[0]), "", float(cell))
        for row in rows
        for name, cell in zip(header[1:], row[1:], strict=False)
        if name and cell not in (None, "", ".", "NA")
    )


def assert_replays(reading, snapshots):
    """Replaying the log must give back each vintage in full, and no row may be idle."""
    log = {}
    for series, period, vintage, value in rows_of(reading):
        log.setdefault((series, vintage), {})[period] = value
    assert set(log) <= set(snapshots)
    state = cache(lambda series: {})
    for (series, vintage), expected in sorted(snapshots.items()):
        for period, value in log.get((series, vintage), {}).items():
            assert state(series).get(period) != value
            state(series)[period] = value
        assert {period: value for period, value in state(series).items() if value is not None} == expected


@pytest.mark.parametrize("name", ["fredgraph_new_two_series.csv", "fredgraph_old_DATE_dots.csv"])
def test_fred_graph(formats, name):
    header, *rows = records(formats / name)
    reading = read_file(formats / name)
    assert rows_of(reading) == cells(header, rows, lambda day: day[:7])
    assert not reading.notices


def test_fred_workbook(formats):
    header, *rows = sheet(formats / "fred_new_UNRATE.xlsx", "Monthly")
    reading = read_file(formats / "fred_new_UNRATE.xlsx")
    assert rows_of(reading) == cells(header, rows, lambda day: f"{day:%Y-%m}")
    assert reading.labels["UNRATE"].startswith("Unemployment")


def test_fred_md(formats):
    header, _, *rows = records(formats / "fredmd_2026-02-MD.csv")
    reading = read_file(formats / "fredmd_2026-02-MD.csv")
    assert rows_of(reading) == cells(header, rows, lambda day: f"{day[-4:]}-{int(day.split('/')[0]):02d}")
    assert [reading.transforms[name] for name in ("INDPRO", "UNRATE", "AWHMAN")] == ["growth", "difference", "none"]
    assert (reading.layout, reading.notices) == ("FRED-MD", ())


def test_fred_qd(formats):
    header, _, _, *rows = records(formats / "fredqd_2026-02-QD.csv")
    reading = read_file(formats / "fredqd_2026-02-QD.csv")
    assert rows_of(reading) == cells(header, rows, lambda day: quarter(day[-4:], day.split("/")[0]))
    assert (reading.layout, reading.transforms["GDPC1"]) == ("FRED-QD", "growth")


@pytest.mark.parametrize("stem", ["fred_api_GDP_observations", "fred_api_GDP_observations_all_releases"])
def test_fred_api(formats, stem):
    observations = json.loads((formats / f"{stem}.json").read_text())["observations"]
    snapshots = {
        (stem, day): {
            quarter(row["date"][:4], row["date"][5:7]): float(row["value"])
            for row in observations
            if row["realtime_start"] <= day <= row["realtime_end"] and row["value"] != "."
        }
        for day in {row["realtime_start"] for row in observations}
    }
    assert_replays(read_file(formats / f"{stem}.json"), snapshots)


def test_a_list_of_vintage_dates_holds_nothing(formats):
    with pytest.raises(MonitorError, match="vintage dates but no observations"):
        read_file(formats / "fred_api_GDP_vintagedates.json")


def test_alfred_long_is_shown_but_too_coarse_for_a_monitor(formats):
    path = formats / "alfred_long_GNPCA.csv"
    expected = [("GNPCA", day[:4], start, float(value)) for day, value, start, _ in records(path)[1:]]
    assert rows_of(read_file(path, options=ReadOptions(annual="keep"))) == expected
    with pytest.raises(MonitorError, match="one value a year"):
        read_file(path)


def test_alfred_wide(formats):
    header, *rows = records(formats / "alfred_wide_PAYEMS_CHG.csv")
    snapshots = {
        ("PAYEMS_CHG", f"{name[-8:-4]}-{name[-4:-2]}-{name[-2:]}"): {
            row[0][:7]: float(row[column]) for row in rows if row[column] != "."
        }
        for column, name in enumerate(header[1:], 1)
    }
    assert_replays(read_file(formats / "alfred_wide_PAYEMS_CHG.csv"), snapshots)


def test_philadelphia_fed(formats):
    header, *rows = sheet(formats / "ROUTPUTQvQd.xlsx", "ROUTPUT")
    snapshots = {
        ("ROUTPUT", f"{1965 + (column + 2) // 4}-{(column + 2) % 4 * 3 + 2:02d}-15"): {
            row[0].replace(":", ""): row[column] for row in rows if row[column] != "#N/A"
        }
        for column in range(1, len(header))
    }
    assert_replays(read_file(formats / "ROUTPUTQvQd.xlsx"), snapshots)


def eurostat_rows(path):
    header, *rows = records(path, "\t")
    for key, *values in rows:
        pairs = zip(header[1:], values, strict=True)
        yield key.split(","), {period.strip(): float(cell.split()[0]) for period, cell in pairs if cell[0] != ":"}


def test_eurostat_tsv(formats):
    path = formats / "estat_irt_lt_mcby_m.tsv"
    expected = [(".".join(key), period, "", row[period]) for key, row in eurostat_rows(path) for period in row]
    assert rows_of(read_file(path)) == sorted(expected)


def test_eurostat_vintage_tsv(formats):
    path = formats / "estat_ei_is_m_vtg_EA_TR.tsv"
    snapshots = {(".".join([key[0], *key[2:]]), key[1]): row for key, row in eurostat_rows(path)}
    assert_replays(read_file(path), snapshots)


def test_eurostat_sdmx_csv(formats):
    path = formats / "estat_ei_na_q_vtg_filtered_en.csv.gz"
    snapshots = {}
    for row in records(path)[1:]:
        snapshots.setdefault((".".join([row[3], *row[7:12:2]]), row[5]), {})[row[13].replace("-", "")] = float(row[15])
    assert_replays(read_file(path), snapshots)


def test_ecb_portal(formats):
    header, *rows = records(formats / "ecb_data_portal_wide.csv")
    keys = [heading.rpartition("(")[2].rstrip(")") for heading in header[1:]]
    reading = read_file(formats / "ecb_data_portal_wide.csv")
    assert rows_of(reading) == cells(keys, [row[1:] for row in rows], str)
    assert reading.labels[keys[1]] == header[2].partition(" (")[0]


def test_commission_surveys(formats):
    path = formats / "ecfin_main_indicators_nace2_2025-11.xlsx"
    header, *rows = sheet(path, "MONTHLY")
    reading = read_file(path)
    assert rows_of(reading) == cells(header, [row for row in rows if row[0]], lambda day: f"{day:%Y-%m}")
    assert reading.labels["EA.INDU"].startswith("Euro area")


def test_ifo_keeps_apart_columns_with_the_same_heading(formats):
    path = formats / "ifo_2025-11.xlsx"
    found = {}
    for series, period, _, value in rows_of(read_file(path)):
        found.setdefault(series, []).append((period, value))
    columns = []
    for title, width in (("ifo Geschäftsklima Deutschland", 9), ("Wirtschaftsbereiche", 25)):
        rows = [(row[0].strip(), row) for row in sheet(path, title)[9:] if row[0]]
        for column in range(1, width):
            columns.append([(f"{day[3:]}-{day[:2]}", row[column]) for day, row in rows if row[column] is not None])
    assert sorted(found.values()) == sorted(columns)
    assert found["Deutschland / Salden, saisonbereinigt / Geschäftsklima"] == columns[3]
    assert found["Verarbeitendes Gewerbe / Salden, saisonbereinigt / Geschäftslage"] == columns[15]


def test_oecd(formats):
    expected = [(".".join(row[:5]), row[5], "", float(row[6])) for row in records(formats / "oecd_BCI.csv")[1:]]
    assert rows_of(read_file(formats / "oecd_BCI.csv")) == sorted(expected)


def test_a_monitors_own_vintages(reference):
    path = reference / "monitors" / "euro-area-2007-2012" / "vintages.csv"
    assert rows_of(read_file(path)) == sorted((*row[:3], float(row[3])) for row in records(path)[1:])
