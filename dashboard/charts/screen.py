"""A chart as a plotly figure. Figures are plain dictionaries: plotly's validation would dominate a drag.

Text and grid colours come from the style sheet, so one figure serves the light and the dark page.
"""

import base64
import html
import textwrap
from typing import Any

import numpy as np

from greenshoots.data.support.arrays import Numbers
from greenshoots.data.support.legible import legible, shortened
from greenshoots.model.charts.chart import (
    PROBABILITY_SCALE,
    Axis,
    Band,
    Bars,
    Chart,
    Heatmap,
    Line,
    Points,
    Position,
    Rule,
    Shade,
)

from .palette import GREY

Json = dict[str, Any]

# plotly's "Share chart" button uploads to its cloud; nothing may leave the machine.
CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True, "showTips": False}

_SYMBOLS = {"circle": "circle", "up": "triangle-up", "down": "triangle-down", "diamond": "diamond"}
_DAY_MILLISECONDS = 86_400_000
_TICK_LABEL_WIDTH = 24
_NAMED_ROWS = {"hovertemplate": "%{y}, %{x|%B %Y}: %{z:.0%}<extra></extra>", "hoverinfo": "all", "meta": {}, "ygap": 1}
_COLOUR_BAR = {
    "orientation": "h",
    "tickformat": ".0%",
    "tickvals": [0, 0.5, 1],
    "thickness": 7,
    "outlinewidth": 0,
    "lenmode": "pixels",
    "len": 170,
    "x": 1,
    "xanchor": "right",
    "y": 1,
    "yanchor": "bottom",
    "ypad": 2,
}


def _text(text: str) -> str:
    """plotly reads a little HTML; users' labels must stay text."""
    return html.escape(legible(text), quote=False)


def _values(array: Numbers) -> list[Any]:
    listed: list[Any] = (array.astype(str) if array.dtype.kind == "M" else array.round(5)).tolist()
    return listed


def _position(at: Position) -> str | float:
    return str(at) if isinstance(at, np.datetime64) else float(at)


def _axis(axis: Axis, *, grid: bool, zoomable: bool) -> Json:
    layout: Json = {
        "type": "date" if axis.kind == "date" else "linear",
        "title": {"text": _text(axis.title), "standoff": 8, "font": {"size": 12}},
        "showgrid": grid,
        "zeroline": False,
        "automargin": bool(axis.ticks) or zoomable,  # it costs a second pass, and only these have wide labels,
        "fixedrange": not zoomable,
        "ticks": "" if grid or axis.ticks else "outside",
        "hoverformat": {"percent": ".0%", "number": ".2f", "date": "%-d %b %Y"}[axis.kind],
    }
    if axis.kind == "percent":
        layout["tickformat"] = ".1~%"
    if axis.limits is not None:
        layout["range"] = [_position(limit) for limit in axis.limits]
    if axis.ticks:
        layout["ticklabelstandoff"] = 4
        layout["tickvals"] = [_position(at) for at, _ in axis.ticks]
        layout["ticktext"] = [
            "<br>".join(map(_text, textwrap.wrap(shortened(label), _TICK_LABEL_WIDTH))) for _, label in axis.ticks
        ]
    return layout


def _traces(mark: Line | Band | Bars | Points | Heatmap) -> list[Json]:
    common = {"name": _text(mark.name), "hovertemplate": "%{x}<br>%{fullData.name}: %{y}<extra></extra>"}
    match mark:
        case Line():
            line = {
                "color": mark.colour,
                "width": 1.2 if mark.thin else 2.2,
                "dash": "dash" if mark.dashed else "solid",
            }
            line["shape"] = "hv" if mark.steps else "linear"
            trace = common | {
                "type": "scatter",
                "mode": "lines",
                "x": _values(mark.x),
                "y": _values(mark.y),
                "line": line,
            }
            return [trace | ({"hoverinfo": "skip", "hovertemplate": None} if mark.y.dtype.kind == "M" else {})]
        case Band():
            x, y = np.concatenate([mark.x, mark.x[::-1]]), np.concatenate([mark.low, mark.high[::-1]])
            fill = {"fill": "toself", "fillcolor": mark.colour, "opacity": mark.opacity, "hoverinfo": "skip"}
            return [{"type": "scatter", "mode": "none", "x": _values(x), "y": _values(y)} | fill]
        case Bars():
            along, across = ("y", "x") if mark.horizontal else ("x", "y")
            return [
                {
                    "type": "bar",
                    "name": common["name"],
                    "orientation": "h" if mark.horizontal else "v",
                    along: _values(mark.position),
                    across: _values(mark.size),
                    "base": None if mark.base is None else _values(mark.base),
                    "width": mark.width * (_DAY_MILLISECONDS if mark.position.dtype.kind == "M" else 1),
                    "marker": {"color": mark.colour, "line": {"color": mark.colour, "width": mark.horizontal * 1}},
                    "text": list(map(_text, mark.labels)),
                    "textposition": "outside",
                    "cliponaxis": False,
                    "customdata": _values(mark.size),
                    "hovertemplate": "%{fullData.name}: "
                    + ("%{text}" if mark.labels else "%{customdata:.2f}")
                    + "<extra></extra>",
                }
            ]
        case Points():
            notes = {"customdata": list(map(_text, mark.notes)), "hovertemplate": "%{customdata}<extra></extra>"}
            markers: Json = {
                "type": "scatter",
                "mode": "markers+text" if mark.labels else "markers",
                "x": _values(mark.x),
                "y": _values(mark.y),
                "marker": {
                    "color": mark.colour,
                    "size": 10,
                    "symbol": _SYMBOLS[mark.symbol],
                    "line": {"color": "#fff", "width": 1},
                },
                "text": list(map(_text, mark.labels)),
                "textposition": "top center",
                "cliponaxis": False,
                "meta": {"leadsToDay": mark.leads_to_day},
            }
            return [common | markers | (notes if mark.notes else {})]
        case Heatmap():
            cells = np.ascontiguousarray(mark.values, dtype="<f4")
            return [
                {
                    "type": "heatmap",
                    "x": _values(mark.x),
                    "y": _values(mark.y),
                    "z": {
                        "dtype": "f4",
                        "bdata": base64.b64encode(cells.tobytes()).decode(),
                        "shape": f"{cells.shape[0]},{cells.shape[1]}",
                    },
                    "zmin": 0,
                    "zmax": 1,
                    "colorscale": PROBABILITY_SCALE,
                    "colorbar": _COLOUR_BAR,
                    "hoverongaps": False,
                    # assets/heatmap.js writes the tooltip: plotly would need a day's note again for each of its cells.
                    "hoverinfo": "none",
                    "meta": {
                        "notes": list(map(legible, mark.notes)),
                        "daysAlong": "y" if mark.y.dtype.kind == "M" else "x",
                    },
                }
                | (_NAMED_ROWS if mark.named_rows else {})
                | (_in_words(mark) if mark.ends else {})
            ]


def _in_words(mark: Heatmap) -> Json:
    """For cells that are no probabilities: the scale's ends are named, and hovering gives a cell's side."""
    low, high = mark.ends or ("", "")
    return {
        "colorbar": _COLOUR_BAR | {"tickvals": [0.1, 0.9], "ticktext": [low, high]},
        "text": np.select([mark.values < 0.5, mark.values > 0.5], [low.lower(), high.lower()], "flat").tolist(),
        "hovertemplate": "%{y}, %{x|%B %Y}: %{text}<extra></extra>",
    }


def _shapes(mark: Shade | Rule) -> list[Json]:
    if isinstance(mark, Shade):
        style = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": mark.colour, "opacity": mark.opacity}
        return [
            style | {"x0": _position(a), "x1": _position(b), "line": {"width": 0}, "layer": "below"}
            for a, b in mark.spans
        ]
    other, at = "x" if mark.axis == "y" else "y", _position(mark.at)
    ends = {f"{mark.axis}0": at, f"{mark.axis}1": at, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
    label = {"text": _text(mark.name), "textangle": 0, "textposition": "end", "font": {"size": 12}}
    label |= {"xanchor": mark.anchor, "yanchor": "bottom"}
    return [{"type": "line", "line": {"color": GREY, "width": 1, "dash": "dot"}, "label": label} | ends]


def figure(chart: Chart) -> Json:
    """The chart's data and layout for `dcc.Graph`. The page sets the captions and the legend itself."""
    zoomable = any(isinstance(mark, Heatmap) and not mark.named_rows for mark in chart.marks)
    sideways = bool(chart.y.ticks)
    drawn = [mark for mark in chart.back_to_front if not isinstance(mark, Shade | Rule)]
    return {
        "data": [trace for mark in drawn for trace in _traces(mark)],
        "layout": {
            "xaxis": _axis(chart.x, grid=sideways, zoomable=zoomable),
            "yaxis": _axis(chart.y, grid=not sideways and not zoomable, zoomable=zoomable and chart.y.kind == "date"),
            "shapes": [shape for mark in chart.marks if isinstance(mark, Shade | Rule) for shape in _shapes(mark)],
            "height": chart.height,
            "margin": {"l": 58 if chart.y.title else 48, "r": 14, "t": 20, "b": 48 if chart.x.title else 40},
            "font": {"family": "Source Sans Pro, sans-serif", "size": 13},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "showlegend": False,
            "barmode": "overlay",
            "hovermode": "closest",
            "dragmode": "zoom" if zoomable else False,
        },
    }
