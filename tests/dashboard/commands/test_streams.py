"""Redirected output, in real processes. `read` and `check` need no model, so these are quick."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from greenshoots.dashboard.commands.streams import prepare_streams

from ...data.store.test_imports import pseudo_monitor
from ...support.server import COMMAND


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        ("", "Česko −0.3 φ₁ é 日".encode()),
        ("cp1252", b"Cesko -0.3 phi1 \xe9 \\u65e5"),
        ("ascii:strict", b"Cesko -0.3 phi1 e \\u65e5"),
    ],
)
def test_a_code_page_stops_nothing_and_keeps_the_minus(monkeypatch, variable, expected):
    monkeypatch.setenv("PYTHONIOENCODING", variable)
    streams = {
        name: io.TextIOWrapper(io.BytesIO(), variable.partition(":")[0] or "cp1252") for name in ("stdout", "stderr")
    }
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    prepare_streams()
    for stream in streams.values():
        print("Česko −0.3 φ₁ é 日", end="", file=stream, flush=True)
        assert stream.buffer.getvalue() == expected


def test_a_monitor_named_in_czech_under_a_western_code_page(tmp_path):
    definition = pseudo_monitor(tmp_path) / "monitor.toml"
    definition.write_text(definition.read_text().replace("Test", "Česko"), encoding="utf-8")
    done = subprocess.run(
        [*COMMAND, "check", tmp_path], env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert (done.returncode, b"Cesko" in done.stdout) == (0, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("rows", [2, 900])  # held in the buffer until the end, or not
def test_a_full_disk_under_redirected_output_is_one_message(tmp_path, rows):
    (tmp_path / "a.csv").write_text(
        "month,a\n" + "".join(f"{1940 + k // 12}-{k % 12 + 1:02},{k}\n" for k in range(rows))
    )
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*COMMAND, "read", tmp_path / "a.csv"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert done.stderr.splitlines()[-1].startswith("Error: The output is incomplete: No space left")
