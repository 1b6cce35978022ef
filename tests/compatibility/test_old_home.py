"""A user's folder, byte for byte as commit 73884b4 wrote it from made-up figures.

Its monitor has mends, imports and changes of settings to undo and to redo, outside forecasts and a standing briefing.
Two exports are on record.
"""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from greenshoots.dashboard.briefing.plan import standing_plan
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.digest import digest_on
from greenshoots.data.store.forecasts import kept_forecasts
from greenshoots.data.store.record import statements

from ..support.briefings import pages_of
from ..support.commands import run

FROZEN = Path(__file__).parent / "mended-home"
ON_RECORD = [json.loads(line) for line in (FROZEN / "record.jsonl").read_text(encoding="utf-8").splitlines()]
# Each change in the order made, with the start of the file's hash before it. The last of each had been undone.
IMPORTS = {
    "october.csv": "6f00cd8d10a38f97",
    "archive.csv": "85ecd14bc43866e9",
    "november.csv": "8e983371b131f16e",
    "december.csv": "dfa0ded54f9eb78e",
}
MENDS = {
    "--given-as sales=log --missing mood=-999 --splice jobs=2006-01": "9bcd58fdca87a13c",
    "--leave-out output=2002-07..2002-08 --drop rainfall": "43c28090ec4d338d",
    "--adjust output": "113fcd30d63a19c1",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    home = shutil.copytree(FROZEN, tmp_path / "home")
    monkeypatch.setenv("GREENSHOOTS_HOME", str(home))
    return home / "monitors" / "ruritania"


def test_it_opens_whole_with_its_mends(folder):
    rows = pd.read_csv(folder / "vintages.csv").query("series != 'gdp'")
    published = rows.pivot(index="period", columns="series", values="value")
    published.loc["2002-07":"2002-08", "output"] = np.nan
    expected = 100 * np.log(published[["jobs", "output"]]).diff()
    expected.loc["2006-01", "jobs"] = np.nan
    expected["sales"], expected["mood"] = 100 * published["sales"].diff(), published["mood"].replace(-999, np.nan)
    dataset = read_dataset(folder)
    found = dataset.vintages.as_of(dataset.vintages.days[-1]).frame().rename(index=str)
    assert (dataset.notices, [one.id for one in dataset.dropped], len(found["gdp"].dropna())) == ((), ["rainfall"], 34)
    for name, figures in expected.items():
        assert found[name].dropna().to_dict() == pytest.approx(figures.dropna().to_dict())


@pytest.mark.parametrize(
    ("command", "file", "changes", "last"),
    [("import", "vintages.csv", IMPORTS, "19497896c5def7d6"), ("mend", "monitor.toml", MENDS, "ac5578b20a5752fb")],
)
def test_its_history_is_redone_undone_to_the_start_and_redone(folder, command, file, changes, last):
    def digest():
        return hashlib.sha256((folder / file).read_bytes()).hexdigest()[:16]

    assert (run(command, "ruritania", "--redo").out, digest()) == (f"Redone: {[*changes][-1]}\n", last)
    for description, before in reversed(changes.items()):
        assert (run(command, "ruritania", "--undo").out, digest()) == (f"Undone: {description}\n", before)
    assert run(command, "ruritania", "--undo").code == 2
    for description in changes:
        assert run(command, "ruritania", "--redo").out == f"Redone: {description}\n"
    assert digest() == last


def test_its_two_journals_make_one_history(folder):
    assert run("trial", "ruritania").code == 0
    listed = [line.partition("  ")[2] for line in run("undo", "ruritania", "--list").out.splitlines()]
    assert [one for one in listed if one in IMPORTS] == [*IMPORTS][-2::-1]
    assert (listed[0], listed.count("a mend made at the command line"), len(listed)) == (
        "kept out of the World index",
        2,
        6,
    )
    assert [run("undo", "ruritania").out for _ in listed] == [f"Undone: {one}\n" for one in listed]
    assert [run("undo", "ruritania", "--redo").out for _ in listed] == [f"Redone: {one}\n" for one in listed[::-1]]
    assert (folder / "vintages.csv").read_bytes() == (FROZEN / "monitors" / "ruritania" / "vintages.csv").read_bytes()


def test_a_new_import_is_undone_and_then_the_old_ones(folder, tmp_path):
    (release := tmp_path / "new.csv").write_text("date,mood\n2008-12,40.5\n")
    assert run("import", "ruritania", release, "--vintage", "2009-01-20").code == 0
    undone = [run("import", "ruritania", "--undo").out for _ in range(2)]
    assert undone == ["Undone: new.csv\n", "Undone: november.csv\n"]


def test_its_outside_forecasts_are_kept(folder):
    assert kept_forecasts(folder).to_numpy().tolist() == pd.read_csv(folder / "forecasts.csv").to_numpy().tolist()


def test_its_record_is_listed_and_still_fits_the_data(folder):
    listed = run("record", "ruritania", "--json").json()
    assert [{key: line[key] for key in said} for line, said in zip(listed, ON_RECORD, strict=True)] == ON_RECORD
    for said in statements(folder)[0]:
        assert digest_on(read_dataset(folder), said.as_of) == said.data_hash


def test_its_standing_briefing_is_read_whole(folder):
    plan = standing_plan(folder)
    assert (plan.chart_choices, plan.span) == (["gdp", "probability?span=3", "gdp-path.2008Q4"], "10")
    assert {part: (edit.text, str(edit.stamp), edit.lasting) for part, edit in plan.edits.items()} == {
        "headline": ("The downturn has deepened.", "2009-01-13,0b9dc7da1c,recession", False),
        "comment": ("Staff put {month} at {chance}.", "2009-01-13,7ef5798fc3,recession", True),
    }


def test_an_export_starts_from_its_standing_briefing_and_adds_to_the_record(folder, tmp_path):
    outcome = run("export", "ruritania", "--as-of", "2009-01-13", "--out", tmp_path / "again.xlsx")
    text = " ".join(pages_of(tmp_path / "again.xlsx"))
    assert all(part in text for part in ("Staff put January 2009 at", "Survey"))
    # The default model has changed since, so the headline may no longer be for these figures. Then the user is told.
    assert ("The downturn has deepened." in text) != ("“Headline” as edited for 13 January 2009" in outcome.err)
    assert (folder.parents[1] / "record.jsonl").read_bytes().startswith((FROZEN / "record.jsonl").read_bytes())
    assert [line["file"] for line in run("record", "ruritania", "--json").json()][1:] == ["january.xlsx", "again.xlsx"]
