"""Files read together, and files read with what a monitor knows."""

import pytest

from greenshoots.data.readers import ReadOptions
from greenshoots.data.readers.combining import read_files

from ...support.commands import run
from ...support.sheets import series_of


def together(folder, contents):
    for name, content in contents.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content)
    return series_of(read_files([folder / name for name in contents], ReadOptions()))


def test_workbooks_of_countries_keep_their_indicators_apart(tmp_path):
    files = {"ip.csv": "date,BE,FR\n2023-02,1,2", "gdp.csv": "date,BE,NL\n2023Q1,3,4"}
    expected = {"ip / BE": "2023-02=1", "FR": "2023-02=2", "gdp / BE": "2023Q1=3", "NL": "2023Q1=4"}
    assert together(tmp_path, files) == expected


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    files = {"be/data.csv": "date,value\n2023-02,1", "fr/data.csv": "date,value\n2023-02,2"}
    assert together(tmp_path, files) == {"be / data": "2023-02=1", "fr / data": "2023-02=2"}


def test_a_history_in_two_files_stays_one_series(tmp_path):
    files = {"old.csv": "date,ip\n2023-01,1", "new.csv": "date,ip\n2023-02,2"}
    assert together(tmp_path, files) == {"ip": "2023-01=1 2023-02=2"}


@pytest.fixture
def monitor(tmp_path):
    (tmp_path / "monitor.toml").write_text(
        '[[series]]\nid = "ip"\ndelay_days = 40\n[[series]]\nid = "gdp"\nfrequency = "quarterly"\ndelay_days = 60\n'
    )
    (tmp_path / "vintages.csv").write_text("series,period,vintage,value\nip,2022-12,,1.2\ngdp,2022Q4,,1200\n")
    return tmp_path


def imported(monitor, content, *options):
    (monitor / "release.csv").write_text(content)
    outcome = run("import", monitor, monitor / "release.csv", "--vintage", "2024-02-01", *options)
    lines = (monitor / "vintages.csv").read_text().splitlines()[3:]
    return outcome.err if outcome.code else [line.replace(",2024-02-01", "") for line in lines]


@pytest.mark.parametrize(
    ("content", "added"),
    [
        ("date,gdp\n2023-01-01,1201", ["gdp,2023Q1,1201"]),
        ("date,ip\n2023-01-01,1.3", ["ip,2023-01,1.3"]),
        ("date,ip,gdp\n2023-02,1.3,\n2023-03,1.4,1201", ["ip,2023-02,1.3", "ip,2023-03,1.4", "gdp,2023Q1,1201"]),
        ("date,gdp\n2023.1,1201\n2023.2,1202", ["gdp,2023Q1,1201", "gdp,2023Q2,1202"]),
        ("date,gdp\n2023:03,1201", ["gdp,2023Q3,1201"]),
        ("date,gdp\n2023 Q1,1201\n2023 JAN,400\n2023 FEB,401", ["gdp,2023Q1,1201"]),
        ("date;gdp\n2023Q1;1.201", ["gdp,2023Q1,1201"]),
        ("date;ip\n2023-02;1.201", ["ip,2023-02,1.201"]),
    ],
    ids=range(8),
)
def test_the_monitor_settles_what_the_file_leaves_open(monitor, content, added):
    assert imported(monitor, content) == added


def test_it_knows_a_series_by_the_name_that_the_user_gives(monitor):
    assert imported(monitor, "date,ABMI\n2023-04-01,1201", "--as", "ABMI=gdp") == ["gdp,2023Q2,1201"]


@pytest.mark.parametrize(
    "content",
    [
        "date,gdp\n2023-01,400\n2023-02,401",
        "date,gdp\n2023/03,1201",
        "date,ip\n2023-01-01,1.1\n2023-04-01,1.2\n2023-07-01,1.3",
    ],
    ids=range(3),
)
def test_it_never_overrules_the_file(monitor, content):
    assert "but the figures given for it are" in imported(monitor, content)
