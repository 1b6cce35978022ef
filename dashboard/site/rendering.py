"""The site's templates, which escape whatever they are given, and the files that all its pages share."""

import json
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from greenshoots.dashboard.charts.screen import CONFIG, figure
from greenshoots.dashboard.questions.serialising import plain
from greenshoots.data.support.legible import legible
from greenshoots.model.charts.chart import Chart

ASSETS = "site-assets"
_FONTS = ("SourceSansPro-Regular.ttf", "SourceSansPro-Semibold.ttf", "OFL.txt")


def _script_data(value: object) -> Markup:
    """JSON that can stand inside a script element."""
    return Markup(json.dumps(plain(value), separators=(",", ":")).replace("<", "\\u003c"))


def _plot(chart: Chart) -> Markup:
    return _script_data(figure(chart) | {"config": CONFIG})


def _shown(value: Any) -> Any:
    return legible(value) if type(value) is str else value


@cache
def _environment() -> Environment:
    loader = PackageLoader(__package__ or "")
    found = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, finalize=_shown, trim_blocks=True)
    found.filters |= {"data": _script_data, "plot": _plot, "part": lambda name: quote(name, safe="")}
    return found


def rendered(template: str, **values: object) -> bytes:
    """One page, or the feed."""
    return _environment().get_template(template).render(assets=ASSETS, **values).encode()


def shared_files() -> dict[str, bytes]:
    """Styles, fonts and scripts, by their paths in the site."""
    own, here = files("greenshoots.assets"), files(__package__ or "") / "templates"
    sources = {name: own / name for name in ("base.css", "widgets.css", "icon.svg")}
    sources |= {f"fonts/{name}": own / "fonts" / name for name in _FONTS}
    sources |= {name: here / name for name in ("site.css", "site.js")}
    sources["plotly.min.js"] = files("plotly") / "package_data" / "plotly.min.js"
    return {f"{ASSETS}/{name}": source.read_bytes() for name, source in sources.items()}
