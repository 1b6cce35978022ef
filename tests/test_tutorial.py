"""The tutorial's notebook runs, and the story that the tutorial tells is the model's."""

import ast
import io
import json

import matplotlib
import pytest
from matplotlib import pyplot

from .support.reference import ROOT


def run_cell(source, names):
    """What a notebook would show: the last expression as HTML, unless a semicolon hides it, and any figures."""
    *statements, last = ast.parse(source).body
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    value = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    shown = [] if source.endswith(";") else [value._repr_html_()]
    for figure in map(pyplot.figure, pyplot.get_fignums()):
        figure.savefig(picture := io.BytesIO(), dpi=50)
        shown.append(picture.getvalue())
    pyplot.close("all")
    return shown


@pytest.fixture(scope="module")
def notebook():
    """The names that it leaves, and what each cell shows."""
    matplotlib.use("agg")
    cells, names = json.loads((ROOT / "docs/tutorial/2008.ipynb").read_text(encoding="utf-8"))["cells"], {}
    return names, [run_cell("".join(cell["source"]), names) for cell in cells if cell["cell_type"] == "code"]


def test_every_cell_shows_one_thing(notebook):
    _, shown = notebook
    assert {len(outputs) for outputs in shown} == {1}
    assert any("−275,000 on the month" in output for (output,) in shown if isinstance(output, str))


def test_the_story_holds(notebook):
    names, _ = notebook
    may, call, news = names["may"], names["call"], names["news"]
    assert (may.phase, call.phase, call.provisional) == ("warning", "recession", True)
    assert 0.5 < may.probability < 0.65 < 0.75 < names["scenario"].probability < 0.85
    assert abs(may.response("payrolls").published_tipping_point) < 50
    assert news.contributions.loc[news.contributions["impact"].idxmax(), "series"] == "income"
    calls = [(one.phase, str(one.day), one.status) for one in names["replay"].calls]
    assert calls == [("recession", "2008-05-29", "held"), ("green shoots", "2009-07-29", "held")]
