"""A briefing as PowerPoint slides."""

import io
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Inches

from greenshoots.dashboard.briefing.document import Briefing, KeyFigure, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.dashboard.charts.palette import GREY
from greenshoots.model.charts.chart import Chart

from .deck import Deck
from .lettering import INK, MUTED, column_widths, lettering
from .slide_charts import add_chart
from .slide_marks import see_through
from .slide_text import Box, Paragraph, add_run, paint

_ALERT = "#c26a00"  # reads on a dark template too
_NOTES = "Background and method"
_GUTTER = 0.4  # inches
_FIRST_SIZES = (14, 13, 12, 11, 10.5)
_NOTE_SIZES = (16, 15, 14, 13, 12, 11, 10.5)
_TABLE_SIZES = (14, 13, 12, 11)
_ROWS_A_SLIDE = 15
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's "No Style, No Grid"


def _paragraphs(sections: Sequence[Section], size: float) -> list[Paragraph]:
    return [
        paragraph
        for section in sections
        for paragraph in (
            Paragraph(section.heading, size + 1.5, bold=True, before=0.8),
            *(Paragraph(text, size) for text in section.paragraphs),
        )
    ]


def _key_figures(deck: Deck, slide: Any, figures: Sequence[KeyFigure], colour: str) -> float:
    """Returns their height."""
    boxes, top = deck.area.columns([1] * len(figures), _GUTTER / 2), 0.0
    for row in (
        [Paragraph(one.label, 12, bold=True, most_lines=2) for one in figures],
        [Paragraph(one.value, 28 if max(len(f.value) for f in figures) < 13 else 22, colour, True) for one in figures],
        [Paragraph(one.detail, 11, MUTED, most_lines=5) for one in figures],
    ):
        top += max((deck.type.write(slide, [one], b.below(top)) for one, b in zip(row, boxes, strict=True)), default=0)
    return top + 0.2 * deck.type.scale * bool(figures)


def _captions(chart: Chart, size: float, source: str) -> list[Paragraph]:
    subtitle = Paragraph(chart.subtitle, size, MUTED, before=0.1, most_lines=4)
    return [subtitle, Paragraph(source, 9, MUTED, most_lines=2)]


def _first_slide(deck: Deck, briefing: Briefing, house: House) -> Sequence[Section]:
    """The figures, with the chart and the text side by side below. Returns any sections that found no room."""
    page = briefing.first_page
    slide = deck.slide(page.headline)
    area = deck.area.below(_key_figures(deck, slide, page.figures, (*house.palette, INK)[0]))
    notes, later = [Paragraph(one, 11, _ALERT, before=0.1) for one in page.warnings], []
    if deck.type.height(notes, area.width) > area.height / 3:
        notes = [notes[0]._replace(most_lines=3), notes[0]._replace(text=f"All the warnings are under “{_NOTES}”.")]
        later.append(Section("Warnings", page.warnings))
    notes += [Paragraph(page.footnote, 10, MUTED)] * bool(page.footnote)
    area = area.above(deck.type.height(notes, area.width) + 0.08 * bool(notes))
    deck.type.write(slide, notes, area.below(area.height + 0.08))

    def boxes(share: float) -> list[Box]:
        return area.columns([1 - share, share], _GUTTER) if page.chart else [area]

    def fits(count: int, size: float, share: float) -> bool:
        return deck.type.height(_paragraphs(page.sections[:count], size), boxes(share)[-1].width) <= area.height

    choices = (
        (count, size, share)
        for count in range(len(page.sections), -1, -1)
        for size in _FIRST_SIZES
        for share in ((0.48,) if size > 12 else (0.48, 0.6))
    )
    count, size, share = next((choice for choice in choices if fits(*choice)), (0, 0.0, 0.48))
    deck.type.write(slide, _paragraphs(page.sections[:count], size), boxes(share)[-1])
    if page.chart:
        box = boxes(share)[0] if count else area
        captions = [Paragraph(page.chart.title, 13, bold=True, most_lines=2)]
        captions += _captions(page.chart, 10, briefing.own_source(page.chart))
        box = box.below(deck.type.write(slide, captions, box) + 0.06)
        add_chart(slide, deck.type._replace(scale=0.88 * deck.type.scale), page.chart, box)
    return [*later, *page.sections[count:]]


def _chart_slide(deck: Deck, chart: Chart, source: str, sections: Sequence[Section]) -> bool:
    """Returns whether the sections found room beside the chart."""
    slide, (left, right) = deck.slide(chart.title), deck.area.columns([2, 1], _GUTTER)
    texts = (_paragraphs(sections, size) for size in _FIRST_SIZES)
    beside = next((text for text in texts if deck.type.height(text, right.width) <= right.height), [])
    box = left if beside else deck.area
    deck.type.write(slide, beside, right)
    add_chart(slide, deck.type, chart, box.below(deck.type.write(slide, _captions(chart, 13, source), box) + 0.12))
    return bool(beside)


def _table_slides(deck: Deck, table: Table) -> None:
    """The rows are shared evenly among as few slides as hold them."""
    area, rows = deck.area, table.rows
    if not rows:
        return

    @cache
    def widths(size: float) -> list[float]:
        return column_widths([table.columns, *rows], size * deck.type.scale * deck.type.spread, area.width)

    def cells(row: Sequence[str], size: float) -> list[tuple[Paragraph, float]]:
        return [(Paragraph(text, size, most_lines=6), w - 0.19) for text, w in zip(row, widths(size), strict=True)]

    def inches(row: Sequence[str], size: float) -> float:
        return 0.06 + max(deck.type.height([text], width) for text, width in cells(row, size))

    for slides in range(math.ceil(len(rows) / _ROWS_A_SLIDE), len(rows) + 1):
        parts = [[table.columns, *rows[k * len(rows) // slides : (k + 1) * len(rows) // slides]] for k in range(slides)]
        fitting = (s for s in _TABLE_SIZES if all(sum(inches(row, s) for row in part) <= area.height for part in parts))
        if size := next(fitting, None):
            break
    size = size or _TABLE_SIZES[-1]
    for part in parts:
        heights = [inches(row, size) for row in part]
        spare = min((area.height - sum(heights)) / len(part), 0.45 * deck.type.scale)
        grid = deck.slide(table.heading).shapes.add_table(len(part), len(table.columns), *area.emus).table
        grid._tbl.tblPr.find(qn("a:tableStyleId")).text = _PLAIN_TABLE
        for column, width in zip(grid.columns, widths(size), strict=True):
            column.width = Inches(width)
        for number, (row, texts) in enumerate(zip(grid.rows, part, strict=True)):
            row.height = Inches(heights[number] + spare)
            for position, (cell, text) in enumerate(zip(row.cells, cells(texts, size), strict=True)):
                _fill_cell(cell, deck.type.shown(*text), size * deck.type.scale, number, position in table.numeric)


def _fill_cell(cell: Any, text: str, size: float, row: int, numeric: bool) -> None:
    cell.vertical_anchor, cell.margin_top, cell.margin_bottom = MSO_ANCHOR.MIDDLE, Inches(0.02), Inches(0.02)
    paragraph = cell.text_frame.paragraphs[0]
    paragraph.alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT
    add_run(paragraph, text or " ", size, INK if row else MUTED)
    if row % 2:
        cell.fill.solid()
        paint(cell.fill.fore_color, GREY)
        see_through(cell.fill.fore_color, 0.12)


def _poured(deck: Deck, paragraphs: list[Paragraph], width: float, height: float) -> list[list[Paragraph]]:
    """The paragraphs in columns of at most this height. A heading stays with what follows it."""
    columns: list[list[Paragraph]] = [[]]
    for position, paragraph in enumerate(paragraphs):
        together = paragraphs[position : position + 1 + paragraph.bold]
        if columns[-1] and not columns[-1][-1].bold and deck.type.height(columns[-1] + together, width) > height:
            columns.append([])
        columns[-1].append(paragraph)
    return columns


def _text_slides(deck: Deck, title: str, sections: Sequence[Section]) -> None:
    """Two columns on as few slides as hold the text, in the largest type, and all about equally full."""
    boxes = deck.area.columns([1, 1], _GUTTER)
    width, height = boxes[0].width, boxes[0].height

    @cache
    def paragraphs(size: float) -> list[Paragraph]:
        """None is too tall to stand in a column under its heading."""
        return [piece for one in _paragraphs(sections, size) for piece in deck.type.pieces(one, width, 0.8 * height)]

    def columns(size: float, inches: float = height) -> list[list[Paragraph]]:
        return _poured(deck, paragraphs(size), width, inches)

    most = 2 * math.ceil(len(columns(_NOTE_SIZES[-1])) / 2)
    size = next(size for size in _NOTE_SIZES if len(columns(size)) <= most)
    even = next(found for share in range(10, 21) if len(found := columns(size, height * share / 20)) <= most)
    for first in range(0, len(even), 2):
        slide = deck.slide(title + ", continued" * (first > 0))
        for column, box in zip(even[first:], boxes, strict=False):
            deck.type.write(slide, column, box)


def render(briefing: Briefing, house: House) -> bytes:
    """The deck's bytes: the first slide, one for each chart and table, then the background and the method."""
    content = io.BytesIO()
    with lettering(briefing, house.institution, drawn=False):
        deck = Deck(house, house.heading(briefing.source))
        rest = [*_first_slide(deck, briefing, house), *briefing.background]
        for key, chart in briefing.charts.items():
            explaining = [one for one in (*briefing.first_page.sections, *briefing.background) if one.chart == key]
            if _chart_slide(deck, chart, briefing.own_source(chart), explaining):
                rest = [section for section in rest if section not in explaining]
        for table in briefing.tables:
            _table_slides(deck, table)
        notes = (*rest, briefing.method, briefing.reproduction("pptx"))
        _text_slides(deck, _NOTES, notes)
    properties = deck.file.core_properties
    properties.title, properties.author = briefing.title[:255], house.institution
    properties.last_modified_by = properties.comments = ""
    deck.file.save(content)
    return content.getvalue()
