"""The files in layouts/, rebuilt from descriptions. Each series holds one of RUNS, or the figures given."""

import tomllib
from pathlib import Path

import pytest

from ...support.sheets import read, series_of

RUNS = {
    "M": "2023-11=1.5 2023-12=2.5 2024-01=3.5",
    "M2": "2023-11=7.5 2023-12=8.5 2024-01=9.5",
    "Q": "2023Q3=1.5 2023Q4=2.5 2024Q1=3.5",
    "Q2": "2023Q3=7.5 2023Q4=8.5 2024Q1=9.5",
}
FILES = {
    name: (office["text"].encode(office.get("encoding", "utf-8")), office["expected"])
    for file in sorted(Path(__file__).with_name("layouts").glob("*.toml"))
    for name, office in tomllib.loads(file.read_text(encoding="utf-8")).items()
}


@pytest.mark.parametrize("name", FILES)
def test_layout(name):
    content, expected = FILES[name]
    assert series_of(read(content)) == {series: RUNS.get(run, run) for series, run in expected.items()}
