"""A chart as PNG, SVG or PDF, drawn by matplotlib: no browser is needed on the server."""

import io
from collections.abc import Collection

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from greenshoots.data.support.legible import legible, shortened, with_texts
from greenshoots.data.support.progress import listener
from greenshoots.model.charts.chart import Chart, Heatmap
from greenshoots.model.charts.drawing import draw_mark, set_axes

from .lettering import FONT_SIZE, GRID, INK, MUTED, drawn_lines, for_drawing, lettering, text_width

SLIDE_INCHES = (10.0, 5.625)

_KEY_SAMPLE = 3.8  # the room, in font sizes, that an entry of the key needs beside its name
_MOST_REDUCED = 0.6


def printed_inches(chart: Chart) -> float:
    """The height of its plot on a page, without the key. Only a chart with a row for each name needs much."""
    return min(max(chart.height / 160, 2.0), 4.4 if chart.y.ticks else 2.5)


def sharing_a_page(charts: Collection[Chart], room: float) -> list[float]:
    """Their `printed_inches`, reduced if that lets them all stand in this room."""
    inches = [printed_inches(chart) for chart in charts]
    share = room / sum(inches) if inches else 1.0
    return [one * share for one in inches] if _MOST_REDUCED <= share < 1 else inches


def _key_columns(chart: Chart, inches: float, font_size: float) -> int:
    """As many as fit this width, when filled one after another."""
    widths = np.array([text_width(shortened(mark.name)) + _KEY_SAMPLE for mark in chart.key])
    for columns in range(len(widths), 1, -1):
        if sum(column.max() for column in np.array_split(widths, columns)) <= inches * 72 / font_size:
            return columns
    return 1


def key_inches(chart: Chart, inches: float, font_size: float) -> float:
    """The height of the chart's key at this width. Call within `lettering`."""
    return 1.5 * font_size / 72 * -(-len(chart.key) // _key_columns(chart, inches, font_size))


def draw_plot(figure: Figure, chart: Chart, box: tuple[float, float, float, float], font_size: float = 11) -> None:
    """The plot with its key and axis labels, inside `box`: left, bottom, width and height in inches."""
    listener()(0, 0)  # between two charts, a download can give way or be cancelled
    left, bottom, width, height = box
    y_title, chart = chart.y.title, with_texts(chart, for_drawing)
    with mpl.rc_context({"font.size": font_size}):
        axes = figure.add_axes(Bbox.from_bounds(*box).transformed(figure.dpi_scale_trans - figure.transFigure).bounds)
        axes.use_sticky_edges = False
        handles = {mark: draw_mark(axes, mark) for mark in chart.back_to_front}
        axes.margins(x=0.03, y=0.08)
        set_axes(axes, chart)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.tick_params(axis="y", length=0)
        axes.set_axisbelow(True)
        axes.grid(axis="x" if chart.y.ticks else "y", color=GRID)
        keyed = [(handle, shortened(mark.name)) for mark in chart.key if (handle := handles[mark]) is not None]
        if keyed:
            place = {"bbox_to_anchor": (left, bottom + height), "bbox_transform": figure.dpi_scale_trans}
            axes.legend(
                *zip(*keyed, strict=True),
                loc="upper left",
                ncols=_key_columns(chart, width, font_size),
                frameon=False,
                borderaxespad=0,
                borderpad=0,
                columnspacing=1.2,
                **place,
            )
        # Room for the labels, in lines of text: a layout engine would move a page's other plots too.
        line = font_size / 72
        below, above = line * (2.4 + 1.4 * bool(chart.x.title)), key_inches(chart, width, font_size) + 0.6 * line
        above += 1.1 * line * chart.names_a_rule
        upright = drawn_lines(y_title, font_size, height - below - above, most=3) if y_title else []
        labels = [text_width(label.get_text()) for label in axes.get_yticklabels()]
        beside = line * (max(labels, default=0) + 0.6 + 0.6 * bool(upright) + 1.2 * len(upright))
        axes.set(xlabel=shortened(chart.x.title, 90), ylabel="\n".join(upright))
        scale = line * 4.5 * any(isinstance(mark, Heatmap) for mark in chart.marks)
        inner = Bbox.from_bounds(left + beside, bottom + below, width - beside - scale - line, height - below - above)
        axes.set_position(inner.transformed(figure.dpi_scale_trans - figure.transFigure))


def chart_image(
    chart: Chart, extension: str, *, captions: bool = True, inches: tuple[float, float] | None = None
) -> bytes:
    """The chart as PNG, SVG or PDF. Leave out the `captions` for a page that sets the title and source itself."""
    width, height = inches or (SLIDE_INCHES if captions else (9.0, max(chart.height / 100, 3.4)))
    chart, content, margin = with_texts(chart, legible), io.BytesIO(), 0.35 * captions
    words = chart if captions else (chart.x, chart.y, chart.marks)
    with lettering(words, drawn=extension != "svg") as have_fonts:
        mpl.rcParams["svg.fonttype"] = "path" if have_fonts else "none"  # as text, in the reader's fonts
        if not (captions or inches):  # a page can grow, so a long key need not squash the plot
            height += key_inches(chart, width, FONT_SIZE)
        figure = Figure(figsize=(width, height), facecolor="white")
        top, bottom = height - 0.8 * margin, 0.0
        if captions:
            for text, size, colour in ((chart.title, 17, INK), (chart.subtitle, 11, MUTED)):
                lines = drawn_lines(text, size, width - 2 * margin, bold=colour == INK, most=3)
                figure.text(
                    margin / width,
                    top / height,
                    "\n".join(lines),
                    size=size,
                    va="top",
                    color=colour,
                    weight="semibold" if colour == INK else "normal",
                )
                top -= len(lines) * size / 58 + 0.07
            lines = drawn_lines(chart.source, 8.5, width - 2 * margin, most=3)
            figure.text(margin / width, 0.15 / height, "\n".join(lines), size=8.5, color=MUTED, va="bottom")
            bottom = 0.22 + len(lines) * 0.15
        draw_plot(figure, chart, (margin, bottom, width - 2 * margin, top - bottom))
        figure.savefig(content, format=extension, dpi=200)
    return content.getvalue()
