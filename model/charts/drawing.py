"""A chart on matplotlib's axes. Its words are never read as mathematics: a dollar sign is a dollar sign."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import FuncFormatter

from greenshoots.data.support.legible import legible, shortened, with_texts

from .chart import NEUTRAL, PROBABILITY_SCALE, Axis, Band, Bars, Chart, Heatmap, Line, Mark, Points, Rule, Shade

_SYMBOLS = {"circle": "o", "up": "^", "down": "v", "diamond": "D"}


def draw_in_notebook(axes: Axes, chart: Chart) -> None:
    """The chart with its captions and key. Fonts, grid and layout stay those of the user's own style."""
    chart = with_texts(chart, legible)
    axes.spines[["top", "right"]].set_visible(False)
    gap = 5 + 13 * chart.names_a_rule
    axes.set_title(chart.title, loc="left", pad=gap + 13, fontweight="bold", parse_math=False)
    caption = ". ".join(filter(None, (chart.subtitle, chart.source)))
    axes.annotate(caption, (0, 1), (0, gap), "axes fraction", "offset points", size="small", c="grey", parse_math=False)
    for mark in chart.marks:
        if (artist := draw_mark(axes, mark)) and mark.keyed:
            artist.set_label(mark.name)
    set_axes(axes, chart)
    if axes.get_legend_handles_labels()[0]:
        key = axes.legend(
            frameon=False, ncols=3, loc="upper left", bbox_to_anchor=(0, -0.18 if chart.x.title else -0.08)
        )
        for entry in key.get_texts():
            entry.set_parse_math(False)


def draw_mark(axes: Axes, mark: Mark) -> Artist | None:
    """Draw one mark, and return what stands for it in the key."""
    match mark:
        case Line():
            style = "steps-post" if mark.steps else "default"
            return axes.plot(
                mark.x,
                mark.y,
                color=mark.colour or None,
                lw=1 if mark.thin else 1.9,
                ls="--" if mark.dashed else "-",
                ds=style,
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
                color=mark.colour or None,
                edgecolor=mark.colour or None,
                lw=0.6 * mark.horizontal,
            )
            if mark.labels:
                axes.bar_label(bars, mark.labels, padding=4, parse_math=False)
            return bars.patches[0] if bars.patches else None
        case Points():
            ground = {"facecolor": axes.get_facecolor(), "alpha": 0.75, "linewidth": 0, "boxstyle": "round,pad=0.08"}
            faded: dict[str, Any] = {"bbox": ground, "parse_math": False}  # a line fades behind a label
            for x, y, label in zip(mark.x, mark.y, mark.labels, strict=False):
                axes.annotate(label, (x, y), xytext=(0, 7), textcoords="offset points", ha="center", **faded)
            return axes.plot(
                mark.x, mark.y, _SYMBOLS[mark.symbol], color=mark.colour or None, mec="white", ms=8, clip_on=False
            )[0]
        case Heatmap():
            colours = LinearSegmentedColormap.from_list("probability", list(PROBABILITY_SCALE))
            mesh = axes.pcolormesh(
                mark.x, mark.y, np.ma.masked_invalid(mark.values), cmap=colours, vmin=0, vmax=1, rasterized=True
            )
            bar = axes.figure.colorbar(mesh, cax=axes.inset_axes((1.012, 0, 0.012, 1)), format=FuncFormatter(_percent))
            if mark.ends:
                bar.set_ticks([0, 1], labels=mark.ends)
            bar.ax.spines[:].set_visible(False)
        case Shade():
            spans = [axes.axvspan(a, b, color=mark.colour, alpha=mark.opacity, lw=0) for a, b in np.array(mark.spans)]
            return spans[0] if spans else None
        case Rule():
            at: Any = mark.at
            (axes.axhline if mark.axis == "y" else axes.axvline)(at, color=NEUTRAL, lw=0.8, ls=":")
            if mark.name:
                axes.annotate(
                    mark.name,
                    (at, 1),
                    xycoords=("data", "axes fraction"),
                    xytext=(4 if mark.anchor == "left" else -4, 3),
                    textcoords="offset points",
                    horizontalalignment=mark.anchor,
                    parse_math=False,
                )
    return None


def set_axes(axes: Axes, chart: Chart) -> None:
    """Give both axes their titles, ticks and limits. Call it once the marks are drawn."""
    _set_axis(axes, "x", chart.x)
    _set_axis(axes, "y", chart.y)


def _percent(value: float, _: object) -> str:
    return f"{round(100 * value, 1) + 0:g}%".replace("-", "−")


def _set_axis(axes: Axes, which: str, axis: Axis) -> None:
    target = axes.xaxis if which == "x" else axes.yaxis
    target.set_label_text(axis.title, parse_math=False)
    if axis.ticks:
        target.set_ticks(
            np.array([at for at, _ in axis.ticks]),
            [shortened(label) for _, label in axis.ticks],
            parse_math=False,
        )
    elif axis.kind == "percent":
        target.set_major_formatter(FuncFormatter(_percent))
    elif axis.kind == "date":
        locator = dates.AutoDateLocator(minticks=3, maxticks=9)
        target.set_major_locator(locator)
        target.set_major_formatter(dates.ConciseDateFormatter(locator))
    if axis.limits is not None:
        axes.set(**{f"{which}lim": axis.limits})
    if axis.kind == "number" and not axis.ticks and np.abs(target.get_view_interval()).max() >= 10_000:
        target.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0:,.12g}".replace("-", "−")))
