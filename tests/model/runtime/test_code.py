import re
import shutil
import sys
from pathlib import Path

import pytest

from greenshoots.model.runtime import code

ROOT = Path(__file__).parents[3]
# They download, read uploads, draw, or pass work around; pydantic fixes the version of its core.
NOT_BEHIND_RESULTS = """arro3 contourpy distributed filelock greenshoots matplotlib platformdirs pydantic_core
    python_calamine requests threadpoolctl tomlkit truststore urllib3"""


def afresh():
    return code.code_fingerprint.__wrapped__()


@pytest.mark.parametrize("file", ["data/notation/dates.py", "data/chronology/*.toml", "model/real_time/phases.py"])
def test_it_follows_the_source_wherever_that_is_installed(tmp_path, monkeypatch, file):
    for name in ("data", "model"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__", "bundled"))
    shutil.copytree(ROOT / "data/bundled", tmp_path / "data/bundled", ignore=shutil.ignore_patterns("*.csv"))
    before = afresh()
    monkeypatch.setattr(code, "_DATA", tmp_path / "data")
    monkeypatch.setattr(code, "_MODEL", tmp_path / "model")
    assert afresh() == before
    next(tmp_path.glob(file)).write_text("")
    assert afresh() != before


def test_it_follows_the_libraries(monkeypatch):
    before, version = afresh(), code.metadata.version
    monkeypatch.setattr(code.metadata, "version", lambda name: "99" if name == "numpy" else version(name))
    monkeypatch.setattr(code, "_versions", code._versions.__wrapped__)
    assert afresh() != before


def test_no_library_is_overlooked():
    source = "\n".join(path.read_text("utf-8") for name in ("data", "model") for path in (ROOT / name).rglob("*.py"))
    imported = {"".join(found) for found in re.findall(r"^ *(?:import (\w+)|from (\w+)[\w.]* import)", source, re.M)}
    assert imported - sys.stdlib_module_names - set(NOT_BEHIND_RESULTS.split()) == set(code.LIBRARIES)
