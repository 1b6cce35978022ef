import subprocess
import sys

import pytest

from greenshoots.dashboard.commands import analysis

from ...support.commands import run


@pytest.fixture
def opened(monkeypatch):
    """The monitors that commands have had to open."""
    names, really = [], analysis.open_monitor
    monkeypatch.setattr(analysis, "open_monitor", lambda name, *rest: names.append(name) or really(name, *rest))
    return names


@pytest.mark.parametrize("options", [(), ("--json",)])
def test_the_same_question_gets_the_same_answer_and_notes_without_the_model(options, economy, tmp_path, opened):
    folder = economy.write(tmp_path / "monitor")
    first = run("status", folder, *options)
    assert "SIMULATED" in first.err
    assert run("status", folder, *options) == first
    assert len(opened) == 1


def test_another_day_new_rows_and_new_settings_are_new_questions(economy, tmp_path):
    folder = economy.write(tmp_path / "monitor")
    answers = [run("status", folder, "--json").json(), run("status", folder, "--json", "--as-of", "2009-01-31").json()]
    with (folder / "vintages.csv").open("a") as rows:
        rows.write("jobs,2012-06,2012-06-30,-0.5\n")
    answers.append(run("status", folder, "--json").json())
    settings = folder / "monitor.toml"
    settings.write_text(settings.read_text().replace('role = "soft"', 'role = "leading"'))
    answers.append(run("status", folder, "--json").json())
    assert len({answer["probability"] for answer in answers}) == 4


def test_a_damaged_answer_is_worked_out_again(economy_folder, new_home):
    home = new_home()
    first = run("status", economy_folder)
    (stored,) = (home / "cache" / "answers").iterdir()
    for damaged in (b"", stored.read_bytes()[:-9]):
        stored.write_bytes(damaged)
        assert run("status", economy_folder) == first


def test_a_stored_answer_needs_no_pandas(economy_folder):
    first = run("status", economy_folder, "--json")
    script = "import sys; sys.modules['pandas'] = None; from greenshoots.dashboard.commands import main; main()"
    again = subprocess.run([sys.executable, "-c", script, "status", economy_folder, "--json"], capture_output=True)
    assert again.stdout.decode().splitlines() == first.out.splitlines()
