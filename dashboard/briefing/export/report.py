"""A briefing as an A4 PDF, with text that can be selected and charts that stay sharp."""

import io
from collections.abc import Sequence
from typing import Literal, NamedTuple

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.lines import Line2D

from greenshoots.dashboard.briefing.document import Briefing, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.model.charts.chart import Chart

from .image import draw_plot, key_inches, sharing_a_page
from .lettering import ALERT, GRID, INK, MUTED, column_widths, drawn_lines, lettering, wrap

_WIDTH, _HEIGHT, _MARGIN = 8.27, 11.69, 0.8  # inches
_TEXT_WIDTH = _WIDTH - 2 * _MARGIN
_TOP, _BOTTOM = _HEIGHT - 0.9, 0.85
_GUTTER = 0.25
_LEADING = 1.3 / 72
_FIRST_PLOT_INCHES = (1.3, 3.0)
_PLOT_FONT_SIZE = 9
_FIRST_PAGE_SIZES = (10.0, 9.5, 9.0, 8.5)


class _Text(NamedTuple):
    words: str
    size: float
    colour: str = INK
    bold: bool = False
    after: float = 0.06  # inches
    most_lines: int | None = None  # where it has no room to grow

    @property
    def style(self) -> dict[str, object]:
        return {"size": self.size, "color": self.colour, "weight": "semibold" if self.bold else "normal"}

    def lines(self, width: float = _TEXT_WIDTH) -> list[str]:
        return drawn_lines(self.words, self.size, width, bold=self.bold, most=self.most_lines) if self.words else []


def _inches_of(texts: Sequence[_Text], width: float = _TEXT_WIDTH) -> float:
    """The height of these texts, one under another."""
    return sum(len(text.lines(width)) * text.size * _LEADING + text.after for text in texts if text.words)


def _section(section: Section, size: float) -> list[_Text]:
    *others, last = (_Text(paragraph, size) for paragraph in section.paragraphs)
    return [_Text(section.heading, size + 2, bold=True, after=0.03), *others, last._replace(after=0.15)]


def _captions(chart: Chart) -> list[_Text]:
    return [
        _Text(chart.title, 12.5, bold=True, after=0.02, most_lines=6),
        _Text(chart.subtitle, 9, MUTED, after=0.1, most_lines=6),
    ]


class _Pages:
    """Lays text, tables and charts down the page, and turns to a new one when it is full."""

    def __init__(self, briefing: Briefing, house: House) -> None:
        self._briefing, self._house = briefing, house
        self.figures: list[Figure] = []
        self._top = 0.0

    @property
    def room(self) -> float:
        return self._top - _BOTTOM

    def turn(self) -> None:
        self.figures.append(figure := Figure(figsize=(_WIDTH, _HEIGHT)))
        rule, logo_width = _HEIGHT - 0.72, 0.0
        self._rule(rule, self._house.accent, 1.5)
        if logo := self._house.logo:
            logo_width, height = logo.inches(1.5, 0.36)
            left = _WIDTH - _MARGIN - logo_width
            axes = figure.add_axes((left / _WIDTH, (rule + 0.06) / _HEIGHT, logo_width / _WIDTH, height / _HEIGHT))
            axes.imshow(imread(io.BytesIO(logo.png)), interpolation="none")
            axes.set_axis_off()
        head = [_Text(self._house.heading(self._briefing.title), 9, MUTED, most_lines=2)]
        width = _TEXT_WIDTH - logo_width - 0.1
        self._write(head, _MARGIN, rule + 0.03 + _inches_of(head, width), width)
        foot = [_Text(self._briefing.source, 7.5, MUTED, most_lines=3)]
        self._write(foot, _MARGIN, _BOTTOM - 0.12, _TEXT_WIDTH - 0.4)
        self._write([_Text(str(len(self.figures)), 7.5, MUTED)], _MARGIN, _BOTTOM - 0.12, _TEXT_WIDTH, "right")
        self._top = _TOP

    def make_room(self, inches: float) -> None:
        if self.room < min(inches, _TOP - _BOTTOM):
            self.turn()

    def _rule(self, at: float, colour: str, weight: float) -> None:
        ends = [_MARGIN / _WIDTH, 1 - _MARGIN / _WIDTH]
        self.figures[-1].add_artist(Line2D(ends, [at / _HEIGHT] * 2, color=colour, linewidth=weight))

    def _write(
        self, texts: Sequence[_Text], left: float, top: float, width: float, align: Literal["left", "right"] = "left"
    ) -> None:
        x = (left + width * (align == "right")) / _WIDTH
        for text in filter(lambda text: text.words, texts):
            for line in text.lines(width):
                top -= text.size * _LEADING
                self.figures[-1].text(x, top / _HEIGHT, line, text.style, ha=align)
            top -= text.after

    def text(self, texts: Sequence[_Text]) -> None:
        """The texts stay on one page if they take under a third of one, and so does each by itself."""
        self.make_room(min(_inches_of(texts), _HEIGHT / 3))
        for text in filter(lambda text: text.words, texts):
            self.make_room(min(_inches_of([text]), _HEIGHT / 3))
            for line in text.lines():
                self.make_room(text.size * _LEADING)
                self._top -= text.size * _LEADING
                self.figures[-1].text(_MARGIN / _WIDTH, self._top / _HEIGHT, line, text.style)
            self._top -= text.after

    def key_figures(self) -> None:
        figures = self._briefing.first_page.figures
        if not figures:
            return
        step = (_TEXT_WIDTH + _GUTTER) / len(figures)
        width, colour = step - _GUTTER, (*self._house.palette, INK)[0]
        size = next((s for s in (23, 19, 16) if all(len(wrap(f.value, s, width, bold=True)) == 1 for f in figures)), 13)
        for row in (
            [_Text(one.label, 9.5, bold=True, after=0, most_lines=3) for one in figures],
            [_Text(one.value, size, colour, bold=True, after=0.04) for one in figures],
            [_Text(one.detail, 8.5, MUTED, after=0.12, most_lines=6) for one in figures],
        ):
            for position, text in enumerate(row):
                self._write([text], _MARGIN + position * step, self._top, width)
            self._top -= max(_inches_of([text], width) for text in row)
        self._rule(self._top, GRID, 0.8)
        self._top -= 0.08

    def around_plot(self, chart: Chart) -> float:
        """The inches that a chart takes beside its plot."""
        texts = [*_captions(chart), _Text(self._briefing.own_source(chart), 7.5)]
        return _inches_of(texts) + key_inches(chart, _TEXT_WIDTH, _PLOT_FONT_SIZE) + 0.1

    def chart(self, chart: Chart, inches: float) -> None:
        """A plot gives up a fifth of these inches rather than start a new page."""
        self.make_room(0.8 * inches + self.around_plot(chart))
        inches = min(inches, self.room - self.around_plot(chart))
        self.text(_captions(chart))
        inches += key_inches(chart, _TEXT_WIDTH, _PLOT_FONT_SIZE)
        self._top -= inches
        draw_plot(self.figures[-1], chart, (_MARGIN, self._top, _TEXT_WIDTH, inches), font_size=_PLOT_FONT_SIZE)
        if source := self._briefing.own_source(chart):
            self.text([_Text(source, 7.5, MUTED)])
        self._top -= 0.1

    def table(self, table: Table) -> None:
        widths = column_widths([table.columns, *table.rows], 8.5, _TEXT_WIDTH)

        def height(cells: list[_Text]) -> float:
            return max(_inches_of([cell], width - 0.12) for cell, width in zip(cells, widths, strict=True))

        def row(cells: list[_Text]) -> None:
            for position, cell in enumerate(cells):
                left, right = _MARGIN + sum(widths[:position]), position in table.numeric
                self._write([cell], left, self._top, widths[position] - 0.12, "right" if right else "left")
            self._top -= height(cells)
            self._rule(self._top, GRID, 0.6)

        header = [_Text(name, 8, MUTED) for name in table.columns]
        rows = [[_Text(cell, 8.5, after=0.065, most_lines=12) for cell in cells] for cells in table.rows]
        self.make_room(min(0.3 + sum(map(height, [header, *rows])), _HEIGHT / 3))
        self.text([_Text(table.heading, 12.5, bold=True)])
        row(header)
        for cells in rows:
            if self.room < height(cells):
                self.turn()
                row(header)
            row(cells)
        self._top -= 0.2


def _first_page(pages: _Pages, briefing: Briefing) -> Sequence[Section]:
    """The text shrinks, and then the chart, until all fits. Spare room takes background; the rest is returned."""
    page = briefing.first_page
    pages.turn()
    pages.text([_Text(page.headline, 20 if len(page.headline) < 120 else 17, bold=True, after=0.16)])
    pages.key_figures()
    warnings = [_Text(one, 9, ALERT, after=0.08) for one in page.warnings]
    pages.text(warnings)
    footnote = [_Text(page.footnote, 8, MUTED)]
    room = pages.room - _inches_of(footnote) - (pages.around_plot(page.chart) if page.chart else 0) - 0.01

    def left(size: float, sections: Sequence[Section]) -> float:
        return room - sum(_inches_of(_section(section, size)) for section in sections)

    everything = (*page.sections, *briefing.background)
    size = next((size for size in _FIRST_PAGE_SIZES if left(size, page.sections) >= 1.9), _FIRST_PAGE_SIZES[-1])
    longer = (everything[:count] for count in range(len(everything), len(page.sections), -1))
    shown = next((sections for sections in longer if left(size, sections) >= 2.1), page.sections)
    if page.chart:
        pages.chart(page.chart, min(max(left(size, shown), _FIRST_PLOT_INCHES[0]), _FIRST_PLOT_INCHES[1]))
    for section in shown:
        pages.text(_section(section, size))
    pages.text(footnote)
    return everything[len(shown) :]


def render(briefing: Briefing, house: House) -> bytes:
    """The PDF's bytes: the first page, the charts and tables, then the method."""
    content = io.BytesIO()
    with lettering(briefing, house.institution):
        pages = _Pages(briefing, house)
        rest = _first_page(pages, briefing)
        if len(pages.figures) == 1:
            pages.turn()
        for section in rest:
            pages.text(_section(section, 10))
        charts = briefing.charts.values()
        closing = [*_section(briefing.method, 8), *_section(briefing.reproduction("pdf"), 8)]
        room = pages.room - _inches_of(closing) - sum(map(pages.around_plot, charts)) - 0.01
        for chart, inches in zip(charts, sharing_a_page(charts, room), strict=True):
            pages.chart(chart, inches)
        for table in briefing.tables:
            pages.table(table)
        pages.text(closing)
        metadata = {"Title": briefing.title, "Author": house.institution, "Creator": "Greenshoots"}
        with PdfPages(content, metadata=metadata) as pdf:
            for figure in pages.figures:
                pdf.savefig(figure, dpi=200)
    return content.getvalue()
