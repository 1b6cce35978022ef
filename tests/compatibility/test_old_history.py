"""A made-up monitor that the first release wrote with `new` and three imports, with its undo archives."""

import hashlib
import shutil
from datetime import date
from pathlib import Path

import pandas as pd

from greenshoots.data.monitor.dataset import read_dataset

from ..support.commands import run

FROZEN = Path(__file__).parent / "first-release-history"
# Each import, the latest first, and the start of the hash of vintages.csv before it.
IMPORTS = {"únor.csv": "2da263f7468693b3", "archive.csv": "58ace710562de2af", "january.csv": "3f51168be1e2cbfa"}


def test_it_opens_whole():
    dataset = read_dataset(FROZEN)
    rows = pd.read_csv(FROZEN / "vintages.csv").fillna({"vintage": ""}).sort_values("vintage", kind="stable")
    standing = dataset.vintages.published(date(2012, 12, 31)).frame()
    assert (dataset.definition.name, dataset.notices, standing.shape) == ("Made up", (), (50, 2))
    for name, own in rows.groupby("series"):
        assert standing[name].dropna().tolist() == own.groupby("period")["value"].last().tolist()


def test_its_history_is_undone_to_the_start_and_redone(tmp_path):
    stored = shutil.copytree(FROZEN, tmp_path / "copy") / "vintages.csv"
    for description, before in IMPORTS.items():
        assert run("import", stored.parent, "--undo").out == f"Undone: {description}\n"
        assert hashlib.sha256(stored.read_bytes()).hexdigest().startswith(before)
    assert run("import", stored.parent, "--undo").code == 2
    for description in reversed(IMPORTS):
        assert run("import", stored.parent, "--redo").out == f"Redone: {description}\n"
    assert stored.read_bytes() == (FROZEN / "vintages.csv").read_bytes()
