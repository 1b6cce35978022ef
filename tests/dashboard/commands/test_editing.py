import pytest

from greenshoots.data.monitor.definition import read_definition

from ...data.store.test_imports import LEVELS, pseudo_monitor, view
from ...support.commands import run
from ...support.publishers import publishers as publishers


@pytest.fixture
def sheet(economy, tmp_path):
    rows = economy.only("gdp", "output", "jobs", "sales").rows.dropna().sort_values("vintage")
    rows.groupby(["series", "period"])["value"].last().to_csv(tmp_path / "figures.csv")
    return tmp_path / "figures.csv"


def test_new_without_options_gives_a_working_monitor(sheet, tmp_path):
    made = run("new", tmp_path / "mine", sheet)
    assert "with gdp as its target" in made.out
    assert run("status", tmp_path / "mine", "--as-of", "2009-02-28", "--json").json()["probability"] > 0.5
    assert "already exists" in run("new", tmp_path / "mine", sheet).err


def test_new_takes_choices(sheet, tmp_path):
    choices = ("--series", "JOBS", "--as", "output=ip", "--transform", "ip=none", "--target", "ip", "--name", "Mine")
    assert "trends" in run("new", tmp_path / "mine", sheet, *choices).err
    made = read_definition(tmp_path / "mine" / "monitor.toml")
    assert (made.name, made.target, [series.id for series in made.series]) == ("Mine", "ip", ["jobs", "ip"])


@pytest.mark.parametrize("mistake", [("--series", "x"), ("--role", "jobs=firm"), ("--as", "jobs"), ("--start", "May")])
def test_new_explains_mistakes(sheet, tmp_path, mistake):
    assert run("new", tmp_path / "mine", sheet, *mistake).code == 2
    assert not (tmp_path / "mine").exists()


def test_import_previews_writes_and_undoes(tmp_path):
    folder, file = pseudo_monitor(tmp_path / "test"), tmp_path / "release.csv"
    file.write_text("month,made\n2009-12,133.1\n2010-01,133.4\n")
    assert "--as FILE_ID=ID" in run("import", folder, file).err
    command = ("import", folder, file, "--as", "made=ip", "--vintage", "2010-02-12")
    assert "1 new, 1 revised, 0 withdrawn, 0 unchanged. Nothing written" in run(*command, "--dry-run").out
    assert "Written to" in run(*command).out
    assert view(folder, "2010-02-12")["2010-01"] == 133.4
    assert run("import", folder, "--undo").out == "Undone: release.csv\n"
    assert view(folder).to_dict() == LEVELS.to_dict()
    assert run("import", folder).code == 2


def test_refresh_exit_codes(economy, tmp_path, publishers, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", "key")
    monitor = economy.only("output", "jobs", "sales").headed(target=None)
    for name, rows in monitor.until("2008-12-31").rows.dropna().groupby("series"):
        publishers.fred[name] = [(f"{row.period}-01", row.vintage, row.value) for row in rows.itertuples()]
        monitor = monitor.with_series(name, source=f"alfred:{name}")
    folder = monitor.until("2008-02-28").write(tmp_path / "test")
    changed = run("refresh", folder, "--signal-change")
    assert (changed.code, "The phase changed" in changed.out) == (10, True)
    assert run("refresh", folder, "--signal-change").code == 0
    del publishers.fred["jobs"]
    failed = run("refresh", folder)
    assert (failed.code, "'jobs' (alfred:jobs) was not updated" in failed.err) == (3, True)
    assert run("refresh", economy.write(tmp_path / "unsourced")).code == 2
