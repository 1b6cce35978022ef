"""A briefing as an A4 PDF, with text that can be selected and charts that stay sharp."""

import io

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from greenshoots.dashboard.briefing.contents import Briefing, Section
from greenshoots.dashboard.charts.chart import Chart
from greenshoots.dashboard.charts.palette import GREEN

from .image import INK, MUTED, draw_plot, house_style, key_inches, wrap

_WIDTH, _HEIGHT, _MARGIN = 8.27, 11.69, 0.85  # inches
_TEXT_WIDTH = _WIDTH - 2 * _MARGIN
_LEADING = 1.32 / 72
_PLOT_INCHES = (2.0, 4.4)  # without the key
_PLOT_FONT_SIZE = 9
_CAPTIONS_INCHES = 0.8


class _Pages:
    """Lays text and charts down the page, and turns to a new one when it is full."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self.figures: list[Figure] = []
        self._top = 0.0

    def make_room(self, inches: float) -> None:
        if self._top - inches >= _MARGIN:
            return
        figure = Figure(figsize=(_WIDTH, _HEIGHT))
        self.figures.append(figure)
        self._top = _HEIGHT - _MARGIN
        left, right, rule = _MARGIN / _WIDTH, 1 - _MARGIN / _WIDTH, 1 - 0.68 / _HEIGHT
        figure.add_artist(Line2D([left, right], [rule, rule], color=GREEN, linewidth=1.5))
        figure.text(left, rule + 0.006, wrap(self._briefing.title, 9, _TEXT_WIDTH)[0], size=9, color=MUTED)
        figure.text(left, 0.04, self._briefing.caveat, size=8, color=MUTED)
        figure.text(right, 0.04, str(len(self.figures)), size=8, color=MUTED, ha="right")

    def text(self, words: str, size: float, *, bold: bool = False, colour: str = INK, after: float = 0.07) -> None:
        for line in wrap(words, size, _TEXT_WIDTH, bold=bold):
            self.make_room(size * _LEADING)
            self._top -= size * _LEADING
            weight = "semibold" if bold else "normal"
            self.figures[-1].text(_MARGIN / _WIDTH, self._top / _HEIGHT, line, size=size, color=colour, weight=weight)
        self._top -= after

    def section(self, section: Section, size: float) -> None:
        self._top -= 0.1
        lines = sum(len(wrap(paragraph, size, _TEXT_WIDTH)) + 0.5 for paragraph in section.paragraphs)
        self.make_room(min(0.3 + lines * size * _LEADING, _HEIGHT / 2))
        self.text(section.heading, 12.5, bold=True, after=0.03)
        for paragraph in section.paragraphs:
            self.text(paragraph, size)

    def chart(self, chart: Chart) -> None:
        inches = min(max(chart.height / 160, _PLOT_INCHES[0]), _PLOT_INCHES[1])
        inches += key_inches(chart, _TEXT_WIDTH, _PLOT_FONT_SIZE)
        self._top -= 0.22
        self.make_room(inches + _CAPTIONS_INCHES)
        self.text(chart.title, 12.5, bold=True, after=0.02)
        self.text(chart.subtitle, 9, colour=MUTED, after=0.1)
        self._top -= inches
        draw_plot(self.figures[-1], chart, (_MARGIN, self._top, _TEXT_WIDTH, inches), font_size=_PLOT_FONT_SIZE)
        self.text(chart.source, 7.5, colour=MUTED)


def render(briefing: Briefing) -> bytes:
    """The PDF's bytes: the headline, the summary, the charts, then the method."""
    content = io.BytesIO()
    with house_style():
        pages = _Pages(briefing)
        pages.text(briefing.headline, 20, bold=True, after=0.12)
        for section in briefing.summary:
            pages.section(section, 10.5)
        for chart in briefing.charts.values():
            pages.chart(chart)
        pages.section(briefing.method, 9)
        with PdfPages(content, metadata={"Title": briefing.title, "Creator": "Greenshoots"}) as pdf:
            for figure in pages.figures:
                pdf.savefig(figure, dpi=200)
    return content.getvalue()
