"""A briefing as PowerPoint slides."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Inches

from greenshoots.dashboard.briefing.document import Briefing, FirstPage, KeyFigure, Section, Table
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
_ANSWER_SIZES = (22, 20, 18, 16, 14)
_SIDE_SIZES = (16, 15, 14, 13, 12, 11)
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


def _first_slide(deck: Deck, page: FirstPage, colour: str, footer: str) -> list[Section]:
    """The headline, each section's lead and the warnings, in large type. Returns what is left for later slides."""
    slide, area, later = deck.slide(page.headline, footer), deck.area.below(0.15), []
    notes = [Paragraph(one, _ANSWER_SIZES[-1], _ALERT, before=0.1) for one in page.warnings]
    if deck.type.height(notes, area.width) > area.height / 3:
        notes = [notes[0]._replace(most_lines=3), notes[0]._replace(text=f"All the warnings are under “{_NOTES}”.")]
        later.append(Section("Warnings", page.warnings))
    notes += [Paragraph(page.footnote, _ANSWER_SIZES[-1], MUTED)] * bool(page.footnote)
    area = area.above(deck.type.height(notes, area.width) + 0.08 * bool(notes))
    deck.type.write(slide, notes, area.below(area.height + 0.08))
    left, right = area.columns([3, 7], _GUTTER)

    def row(section: Section, size: float) -> tuple[list[Paragraph], list[Paragraph]]:
        texts = [Paragraph(text, size) for text in section.paragraphs[: section.lead]]
        return [Paragraph(section.heading, size, colour, bold=True)], texts

    def inches(section: Section, size: float) -> float:
        heading, texts = row(section, size)
        return max(deck.type.height(heading, left.width), deck.type.height(texts, right.width)) + size / 72

    leading = [one for one in page.sections if one.lead != 0]
    choices = ((leading[:count], size) for count in range(len(leading), -1, -1) for size in _ANSWER_SIZES)
    shown, size = next(one for one in choices if sum(inches(section, one[1]) for section in one[0]) <= area.height)
    spare, top = (area.height - sum(inches(section, size) for section in shown)) / max(len(shown), 4), 0.0
    for section in shown:
        for texts, box in zip(row(section, size), (left, right), strict=True):
            deck.type.write(slide, texts, box.below(top))
        top += inches(section, size) + spare
    for section in page.sections:
        told = len(section.paragraphs[: section.lead]) if section in shown else 0
        later += [replace(section, paragraphs=section.paragraphs[told:])] * (told < len(section.paragraphs))
    return later


def _figures_slide(deck: Deck, briefing: Briefing, colour: str, sections: Sequence[Section]) -> bool:
    """The key figures over the first page's chart. Returns whether the sections found room beside it."""
    page = briefing.first_page
    slide = deck.slide(page.chart.title if page.chart else "The figures")
    area = deck.area.below(_key_figures(deck, slide, page.figures, colour))
    return page.chart is not None and _chart_with_text(deck, slide, area, briefing, page.chart, sections)


def _chart_with_text(
    deck: Deck, slide: Any, area: Box, briefing: Briefing, chart: Chart, sections: Sequence[Section]
) -> bool:
    """Returns whether the sections found room beside the chart."""
    left, right = area.columns([3, 2], _GUTTER)
    texts = (_paragraphs(sections, size) for size in _SIDE_SIZES)
    beside = next((text for text in texts if deck.type.height(text, right.width) <= right.height), [])
    box, source = left if beside else area, briefing.own_source(chart)
    deck.type.write(slide, beside, right)
    captions = [Paragraph(chart.subtitle, 13, MUTED, most_lines=4), Paragraph(source, 9, MUTED, most_lines=2)]
    add_chart(slide, deck.type, chart, box.below(deck.type.write(slide, captions, box) + 0.12))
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
    """The deck's bytes: the answers, the figures, a slide for each chart and table, then the method."""
    content = io.BytesIO()
    with lettering(briefing, house.institution, drawn=False):
        deck = Deck(house, house.heading(briefing.source))
        page, colour = briefing.first_page, (*house.palette, INK)[0]
        rest = _first_slide(deck, page, colour, house.heading(briefing.brief_source or briefing.source))
        loose = [one for one in rest if not one.chart]
        if (page.figures or page.chart) and _figures_slide(deck, briefing, colour, loose):
            rest = [section for section in rest if section not in loose]
        rest += briefing.background
        for key, chart in briefing.charts.items():
            explaining = [one for one in rest if one.chart == key]
            if _chart_with_text(deck, deck.slide(chart.title), deck.area, briefing, chart, explaining):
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
