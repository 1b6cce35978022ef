"""No message in the source names an option, a path or a series' id as plain text, which a page would show as it is."""

import ast
import re

import pytest

from greenshoots.dashboard.wording.messages import READING_CONTROLS, REMEDIES

from .support.reference import ROOT

# What no page shows as a message: the command line, starting a server, and commands that are written to be copied.
_AT_A_TERMINAL = (
    "dashboard/commands/",
    "dashboard/server/access.py",
    "dashboard/server/log.py",
    "dashboard/server/serving.py",
    "model/real_time/cluster.py",
    "dashboard/briefing/command.py",
    "dashboard/briefing/document.py",
    "dashboard/briefing/world.py",
    "dashboard/pages/briefing_editor.py",
    "data/health/findings.py",
    "data/support/messages.py",
)
_FLAG = re.compile(r"(?<![\w(-])--[a-z][a-z-]*(?![\w:-])")  # a style's --name: and var(--name) are none
_PATH_OR_ID = re.compile(r"\{(\w+\.)*(path|folder|copy|parent)\}|'\{(\w+\.)*_?series\.id\}\\?'")
SOURCES = {
    name: ast.parse(path.read_text(encoding="utf-8"))
    for top in ("data", "model", "dashboard")
    for path in sorted((ROOT / top).rglob("*.py"))
    if not (name := path.relative_to(ROOT).as_posix()).startswith(_AT_A_TERMINAL)
}


def called(node):
    return ast.unparse(node.func) if isinstance(node, ast.Call) else ""


def shown(node):
    """The nodes below this one, less docstrings, styles and what is set `aside` for a terminal."""
    for child in ast.iter_child_nodes(node):
        is_docstring = isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant)
        is_style = isinstance(child, ast.keyword) and child.arg == "style"
        if not (is_docstring or is_style or called(child) == "aside"):
            yield child
            yield from shown(child)


def slips(tree):
    """Each as its line and its text."""
    for node in shown(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and _FLAG.search(node.value):
            yield node.lineno, node.value
        if isinstance(node, ast.JoinedStr):
            text = ast.unparse(node)
            is_sentence = any(isinstance(one, ast.Constant) and " " in one.value for one in node.values)
            if is_sentence and _PATH_OR_ID.search(text):
                yield node.lineno, text
        if isinstance(node, ast.ExceptHandler) and node.name and "MonitorError" in ast.unparse(node.type):
            flattened = (one for one in shown(node) if isinstance(one, ast.FormattedValue))
            yield from ((one.lineno, node.name) for one in flattened if ast.unparse(one.value) == node.name)


@pytest.mark.parametrize(
    "code",
    [
        'raise MonitorError("Give the day with --vintage.")',
        'notices.append(f"{path}, line {line} is odd.")',
        "raise MonitorError(f\"'{series.id}' is constant.\")",
        'try: ...\nexcept MonitorError as error: notice(f"Not added. {error}")',
    ],
)
def test_a_slip_is_seen(code):
    assert len(list(slips(ast.parse(code)))) == 1


def test_messages_keep_their_parts():
    assert [(name, *slip) for name, tree in SOURCES.items() for slip in slips(tree)] == []


def test_a_page_has_words_for_every_remedy():
    advised = {
        node.args[0].value
        for name, tree in SOURCES.items()
        for node in ast.walk(tree)
        if called(node) in ("option", "either", "command") and isinstance(node.args[0], ast.Constant)
        if not name.startswith("dashboard/questions/")  # no page passes on what its user typed as these options
    }
    assert "date_order" in advised
    assert advised - {*READING_CONTROLS, *REMEDIES} == set()
