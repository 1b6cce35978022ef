import gzip
import os
import subprocess
import sys
from datetime import date

import pytest

from greenshoots.data.monitor import digest
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.digest import digest_on, folder_digest

from ...support.clock import set_today

SETTINGS = 'name = "Test"\n[[series]]\nid = "ip"\ndelay_days = 15\n'
ROWS = "series,period,vintage,value\nip,2009-11,,1.5\nip,2009-12,2010-01-15,2.5\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "monitor.toml").write_text(SETTINGS)
    (tmp_path / "vintages.csv").write_text(ROWS)
    return tmp_path


def test_it_follows_the_content_and_not_the_time_stamp(folder):
    file, first = folder / "vintages.csv", folder_digest(folder)
    os.utime(file, (0, 0))
    assert folder_digest(folder) == first
    seen = {first}
    for name, text in (("vintages.csv", ROWS.replace("2.5", "3.5")), ("monitor.toml", ""), (".bundled.toml", "")):
        (folder / name).write_text(text)
        seen.add(folder_digest(folder))
    file.unlink()
    assert len(seen | {folder_digest(folder)}) == 5


def test_unchanged_files_are_not_read_again(folder, monkeypatch):
    for file in folder.iterdir():
        os.utime(file, (0, 0))
    first = folder_digest(folder)
    monkeypatch.delattr(digest.hashlib, "file_digest")
    assert folder_digest(folder) == first


def test_another_process_finds_the_same(folder):
    script = "import sys, greenshoots.data.monitor.digest as d; print(d.folder_digest(d.Path(sys.argv[1])))"
    assert subprocess.check_output([sys.executable, "-c", script, folder], text=True).strip() == folder_digest(folder)


@pytest.mark.parametrize(
    "content",
    [
        ROWS.encode(),
        gzip.compress(ROWS.encode()),
        ROWS.encode("utf-16"),
        ROWS.replace(",", ";").encode(),
        ROWS.replace("2010-01-15", "15/01/2010").encode(),
    ],
    ids=["plain", "gzip", "utf-16", "semicolons", "respelt"],
)
def test_it_changes_when_a_future_figure_comes_due(folder, monkeypatch, content):
    (folder / "vintages.csv").write_bytes(content)
    seen = []
    for today in (date(2010, 1, 13), date(2010, 1, 14)):
        set_today(monkeypatch, today)
        seen.append((folder_digest(folder), len(read_dataset(folder).vintages.misdated)))
    assert [count for _, count in seen] == [1, 0]
    assert seen[0][0] != seen[1][0]


@pytest.mark.parametrize("packed", [False, True])
def test_a_new_day_changes_nothing_once_every_figure_is_out(folder, monkeypatch, packed):
    if packed:
        (folder / "vintages.csv").rename(folder / "vintages.csv.gz").write_bytes(gzip.compress(ROWS.encode()))
    first = folder_digest(folder)
    set_today(monkeypatch, date(2010, 1, 15))
    assert folder_digest(folder) == first


def test_the_hash_in_old_records_still_matches(folder):
    assert digest_on(read_dataset(folder), date(2010, 1, 31)) == "85344fbaa2df3ffaf36f2d2e"
