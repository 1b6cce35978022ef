"""Imports run one way between packages, folders stay small, and what is imported is declared."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from importlib.util import resolve_name

import pytest

from .support.reference import ROOT

# Lowest first. A package may import only those before it; the longest name that fits a module is its package.
_ORDER = """
    data.support  data.notation  data.calendar  data.monitor  data  data.chronology  data.health
    data.readers.parsing  data.readers.files  data.readers.tables  data.readers.layouts  data.readers
    data.store  data.sources  data.catalogue  data.bundled
    model.charts  model.runtime  model.numerics  model.preparation  model.interface
    model.one_factor.kernels  model.one_factor
    model.families.linear  model.families.two_step  model.families.univariate
    model.families.leading.kernels  model.families.leading
    model.families.stacked.kernels  model.families.stacked
    model.families.two_cycle.kernels  model.families.two_cycle
    model.families.two_regime  model.families.switching.kernels  model.families.switching
    model.families  model.scenarios  model.real_time  model.evaluation  model.variants  model.simulation
    model.notebook  model.world  model
    dashboard.questions  dashboard.context  dashboard.wording  dashboard.charts  dashboard.briefing
    dashboard.briefing.export  dashboard.watching  dashboard.site  dashboard.controls  dashboard.pages
    dashboard.server  dashboard.commands  dashboard
"""
LAYERS = _ORDER.split()
_FRONT_ENDS = {"dash", "flask", "plotly", "typer"}
SOURCES = [path for top in ("data", "model", "dashboard") for path in sorted((ROOT / top).rglob("*.py"))]


def package_of(path):
    return ".".join(path.relative_to(ROOT).parent.parts)


def layer_of(module):
    return max((layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")), key=len)


def imports(path):
    """Full names, also of imports inside functions."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), f"greenshoots.{package_of(path)}")
            yield from (f"{module}.{alias.name}" for alias in node.names)


def libraries(top=""):
    names = {name.partition(".")[0] for path in SOURCES if package_of(path).startswith(top) for name in imports(path)}
    return names - {"greenshoots", *sys.stdlib_module_names}


def test_every_package_has_its_place():
    assert {package_of(path) for path in SOURCES} == set(LAYERS)


def test_imports_run_one_way():
    edges = {
        (package_of(path), layer_of(name.removeprefix("greenshoots.")), path.name)
        for path in SOURCES
        for name in imports(path)
        if name.startswith("greenshoots.")
    }
    assert ("model", "model.real_time", "monitor.py") in edges
    assert sorted(edge for edge in edges if LAYERS.index(edge[1]) > LAYERS.index(edge[0])) == []


@pytest.mark.parametrize(
    ("top", "forbidden"), [("data", {"dash", "numba"}), ("model", _FRONT_ENDS), ("dashboard.questions", _FRONT_ENDS)]
)
def test_lower_layers_know_nothing_of_pages(top, forbidden):
    assert "pandas" in libraries(top)
    assert not libraries(top) & forbidden


@pytest.mark.parametrize("folder", ["data", "model", "dashboard", "data/readers"])
def test_few_modules_lie_loose(folder):
    assert 1 <= len(list((ROOT / folder).glob("*.py"))) <= 8


def test_what_is_imported_is_declared_once():
    def normal(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = [normal(one) for one in project["dependencies"] + project["optional-dependencies"]["cluster"]]
    assert len(declared) == len(set(declared))
    providers = packages_distributions()
    assert [name for name in libraries() if not {normal(one) for one in providers[name]} & set(declared)] == []
