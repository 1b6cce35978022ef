"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from greenshoots.data.definition import read_definition

from .support.commands import run
from .support.reference import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
WITH_EXAMPLES = ("README.md", "tour.md", "commands.md", "python.md", "track-record.md", "second-opinions.md")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[name].read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = [line for block in blocks(name, "sh") for line in block.splitlines() if line.startswith("greenshoots ")]
    assert commands or blocks(name, "python")
    for command in commands:
        outcome = run(*shlex.split(command, comments=True)[1:])
        assert outcome.code == 0, outcome.err
    for block in blocks(name, "python"):
        exec(block, {})


def test_the_example_definition_is_valid(tmp_path):
    (tmp_path / "monitor.toml").write_text(blocks("monitors.md", "toml")[0])
    assert read_definition(tmp_path / "monitor.toml")["bnb"].role == "soft"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[name].read_text()):
        path = PAGES[name].parent / (target or name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
