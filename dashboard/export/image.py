"""A chart as PNG, SVG or PDF, drawn by matplotlib: no browser is needed on the server."""

import io
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import dates, font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..charts.chart import Axis, Band, Bars, Chart, Heatmap, Line, Mark, Points, Rule, Shade
from ..charts.palette import GREY, PROBABILITY_SCALE

INK, MUTED, GRID = "#1d2733", "#5b6673", "#e3e6ea"
SLIDE_INCHES = (10.0, 5.625)

_SYMBOLS = {"circle": "o", "up": "^", "down": "v", "diamond": "D"}
_STYLE: dict[Any, Any] = {
    "font.family": ["Source Sans Pro", "DejaVu Sans"],
    "font.size": 11,
    "text.parse_math": False,  # a dollar sign in a label is a dollar sign
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "axes.edgecolor": GREY,
    "pdf.fonttype": 42,
}
_DRAWING = threading.RLock()  # matplotlib's settings are global


@cache
def _register_fonts() -> None:
    for font in files("greenshoots.assets").joinpath("fonts").iterdir():
        if font.name.endswith(".ttf"):
            font_manager.fontManager.addfont(str(font))


@contextmanager
def house_style() -> Iterator[None]:
    with _DRAWING, mpl.rc_context(_STYLE):
        _register_fonts()
        yield


def _draw(axes: Axes, mark: Mark) -> Artist | None:
    """Returns what stands for the mark in the key."""
    match mark:
        case Line():
            style = "steps-post" if mark.steps else "default"
            return axes.plot(
                mark.x, mark.y, color=mark.colour, lw=1 if mark.thin else 1.9, ls="--" if mark.dashed else "-", ds=style
            )[0]
        case Band():
            return axes.fill_between(mark.x, mark.low, mark.high, color=mark.colour, alpha=mark.opacity, lw=0)
        case Bars():
            base = 0 if mark.base is None else mark.base
            draw = axes.barh if mark.horizontal else axes.bar
            bars = draw(
                mark.position,
                mark.size,
                mark.width,
                base,
                color=mark.colour,
                edgecolor=mark.colour,
                lw=0.6 * mark.horizontal,
            )
            if mark.labels:
                axes.bar_label(bars, mark.labels, padding=4)
            return bars.patches[0] if bars.patches else None
        case Points():
            for x, y, label in zip(mark.x, mark.y, mark.labels, strict=False):
                axes.annotate(label, (x, y), xytext=(0, 7), textcoords="offset points", ha="center")
            return axes.plot(
                mark.x, mark.y, _SYMBOLS[mark.symbol], color=mark.colour, mec="white", ms=8, clip_on=False
            )[0]
        case Heatmap():
            colours = LinearSegmentedColormap.from_list("probability", list(PROBABILITY_SCALE))
            mesh = axes.pcolormesh(
                mark.x, mark.y, np.ma.masked_invalid(mark.values), cmap=colours, vmin=0, vmax=1, rasterized=True
            )
            bar = axes.figure.colorbar(mesh, ax=axes, fraction=0.02, pad=0.01, format=FuncFormatter(_percent))
            bar.ax.spines[:].set_visible(False)
        case Shade():
            spans = [axes.axvspan(a, b, color=mark.colour, alpha=mark.opacity, lw=0) for a, b in np.array(mark.spans)]
            return spans[0] if spans else None
        case Rule():
            at: Any = mark.at
            (axes.axhline if mark.axis == "y" else axes.axvline)(at, color=GREY, lw=0.8, ls=":")
            if mark.name:
                axes.annotate(
                    mark.name, (at, 1), xycoords=("data", "axes fraction"), xytext=(4, -12), textcoords="offset points"
                )
    return None


def _percent(value: float, _: object) -> str:
    return f"{round(100 * value, 1) + 0:g}%".replace("-", "−")


def _set_axis(axes: Axes, which: str, axis: Axis) -> None:
    target = axes.xaxis if which == "x" else axes.yaxis
    target.set_label_text(axis.title)
    if axis.ticks:
        target.set_ticks(
            np.array([at for at, _ in axis.ticks]),
            [textwrap.shorten(label, 60, placeholder="…") for _, label in axis.ticks],
        )
    elif axis.kind == "percent":
        target.set_major_formatter(FuncFormatter(_percent))
    elif axis.kind == "date":
        locator = dates.AutoDateLocator(minticks=3, maxticks=9)
        target.set_major_locator(locator)
        target.set_major_formatter(dates.ConciseDateFormatter(locator))
    if axis.limits is not None:
        axes.set(**{f"{which}lim": axis.limits})


def draw_chart(chart: Chart, inches: tuple[float, float] = SLIDE_INCHES, *, captions: bool = True) -> Figure:
    """Call within `house_style`. Without captions, for a page that sets title and source itself."""
    width, height = inches
    figure = Figure(figsize=inches, facecolor="white")
    margin = 0.35 / width
    top, bottom = height - 0.05, 0.05
    if captions:
        top -= 0.2
        for text, size, style in ((chart.title, 17, {"weight": "semibold"}), (chart.subtitle, 11, {"color": MUTED})):
            lines = textwrap.wrap(text, int(width * 148 / size))
            figure.text(margin, top / height, "\n".join(lines), size=size, va="top", fontdict=style)
            top -= len(lines) * size / 58 + 0.05
        lines = textwrap.wrap(chart.source, int(width * 148 / 8.5))
        figure.text(margin, 0.15 / height, "\n".join(lines), size=8.5, color=MUTED, va="bottom")
        bottom = 0.2 + len(lines) * 0.15
    figure.set_layout_engine(
        "constrained", rect=(margin * 0.8, bottom / height, 1 - 1.8 * margin, (top - bottom) / height)
    )
    axes = figure.add_subplot()
    axes.use_sticky_edges = False
    handles = {mark: _draw(axes, mark) for mark in chart.back_to_front}
    axes.margins(x=0.02)
    _set_axis(axes, "x", chart.x)
    _set_axis(axes, "y", chart.y)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.set_axisbelow(True)
    axes.grid(axis="x" if chart.y.ticks else "y", color=GRID)
    keyed = [(handle, mark.name) for mark in chart.key if (handle := handles[mark]) is not None]
    if keyed:
        columns = max(min(len(keyed), int(width * 13 / (max(len(name) for _, name in keyed) + 5))), 1)
        axes.legend(
            *zip(*keyed, strict=True),
            loc="lower left",
            bbox_to_anchor=(0, 1.01),
            ncols=columns,
            frameon=False,
            fontsize=10,
            borderaxespad=0,
            columnspacing=1.4,
        )
    return figure


def chart_image(chart: Chart, extension: str) -> bytes:
    content = io.BytesIO()
    with house_style():
        draw_chart(chart).savefig(content, format=extension, dpi=200)
    return content.getvalue()
