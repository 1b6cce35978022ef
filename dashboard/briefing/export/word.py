"""A briefing as a Word document in Word's own styles, so that it can be edited and restyled. Charts are pictures."""

import io
from collections.abc import Sequence
from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from greenshoots.dashboard.briefing.document import Briefing, FirstPage, Section, Table
from greenshoots.dashboard.briefing.house import House
from greenshoots.model.charts.chart import Chart

from .image import chart_image, key_inches, sharing_a_page
from .lettering import ALERT, FONT_SIZE, GRID, INK, MUTED, column_widths, lettering, wrap

_WIDTH, _HEIGHT, _MARGIN = 8.27, 11.69, 0.85  # inches
_TEXT_WIDTH = _WIDTH - 2 * _MARGIN
_DRAWN_WIDTH = 8.0  # pictures are drawn this wide and scaled down, which gives their type the size of the notes
_LOWEST_PLOT = 1.3  # inches
_ARIAL = 1.12  # its width over that of the font we measure in
_STYLES = {  # size, bold, colour, and points before and after
    "Normal": (10, False, INK, 0, 4),
    "Title": (18, True, INK, 0, 8),
    "Heading 1": (11.5, True, INK, 9, 2),
    "Note": (8.5, False, MUTED, 0, 3),
    "Warning": (8.5, False, ALERT, 3, 1),
    "Figure label": (9, True, INK, 0, 0),
    "Key figure": (17, True, INK, 0, 0),
    "Table text": (8.5, False, INK, 2, 2),
    "Header": (8.5, False, MUTED, 0, 0),
    "Footer": (7.5, False, MUTED, 0, 0),
}


def _element(parent: Any, tag: str, **attributes: str) -> Any:
    parent.append(child := OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()}))
    return child


def _set_styles(document: Any, house: House) -> None:
    for name, (size, bold, colour, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        colour = (*house.palette, colour)[0] if name == "Key figure" else colour
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0


def _set_page(document: Any, briefing: Briefing, house: House) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Inches(_WIDTH), Inches(_HEIGHT)
    page.left_margin = page.right_margin = page.bottom_margin = Inches(_MARGIN)
    page.top_margin, page.header_distance, page.footer_distance = Inches(0.95), Inches(0.4), Inches(0.4)
    head, foot = page.header.paragraphs[0], page.footer.paragraphs[0]
    rule = {"val": "single", "sz": "12", "space": "3", "color": house.accent[1:]}
    _element(_element(head._p.get_or_add_pPr(), "w:pBdr"), "w:bottom", **rule)
    for paragraph, text in ((head, house.heading(briefing.title)), (foot, briefing.source)):
        paragraph.paragraph_format.tab_stops.add_tab_stop(Inches(_TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
        paragraph.add_run(f"{text}\t")
    if house.logo:
        head.add_run().add_picture(io.BytesIO(house.logo.png), *map(Inches, house.logo.inches(1.3, 0.34)))
    _element(_element(foot._p, "w:fldSimple", instr="PAGE"), "w:r")


def _section(document: Any, section: Section, style: str = "Normal") -> None:
    document.add_heading(section.heading)
    for text in section.paragraphs:
        document.add_paragraph(text, style)


def _chart(document: Any, chart: Chart, source: str, inches: float) -> None:
    document.add_heading(chart.title)
    document.add_paragraph(chart.subtitle, "Note").paragraph_format.keep_with_next = True
    with lettering(chart):
        height = inches * _DRAWN_WIDTH / _TEXT_WIDTH + key_inches(chart, _DRAWN_WIDTH, FONT_SIZE)
    image = chart_image(chart, "png", captions=False, inches=(_DRAWN_WIDTH, height))
    document.add_picture(io.BytesIO(image), Inches(_TEXT_WIDTH))._inline.docPr.set("descr", chart.title)
    if source:
        document.add_paragraph(source, "Note")


def _grid(document: Any, rows: Sequence[tuple[str, Sequence[str]]], widths: Sequence[float]) -> Any:
    """A table from each row's style and texts."""
    grid = document.add_table(0, len(widths))
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Inches(width)
    for style, texts in rows:
        for cell, text in zip(grid.add_row().cells, texts, strict=True):
            cell.text = text
            cell.paragraphs[0].style = style
    return grid


def _table(document: Any, table: Table) -> None:
    document.add_heading(table.heading)
    rows = [("Note", table.columns), *(("Table text", row) for row in table.rows)]
    grid = _grid(
        document, rows, column_widths([table.columns, *table.rows], _STYLES["Table text"][0] * _ARIAL, _TEXT_WIDTH)
    )
    _element(grid.rows[0]._tr.get_or_add_trPr(), "w:tblHeader")
    for row in grid.rows:
        for position, cell in enumerate(row.cells):
            _element(_element(cell._tc.get_or_add_tcPr(), "w:tcBorders"), "w:bottom", val="single", color=GRID[1:])
            cell.paragraphs[0].paragraph_format.keep_with_next = row._tr is not grid.rows[-1]._tr
            if position in table.numeric:
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _inches(style: str, texts: Sequence[str], width: float = _TEXT_WIDTH) -> float:
    size, bold, _, before, after = _STYLES[style]
    return sum(len(wrap(text, size * _ARIAL, width, bold=bold)) * 1.17 * size + before + after for text in texts) / 72


def _first_page(document: Any, briefing: Briefing) -> tuple[Sequence[Section], bool]:
    """The chart takes the room that the text leaves. Returns the background that found none, and if all else fits."""
    page: FirstPage = briefing.first_page
    document.add_paragraph(page.headline, "Title")
    room = _HEIGHT - 2.3 - _inches("Title", [page.headline]) - _inches("Warning", page.warnings)
    if page.figures:
        columns = [(one.label, one.value, one.detail) for one in page.figures]
        rows = list(zip(("Figure label", "Key figure", "Note"), zip(*columns, strict=True), strict=True))
        _grid(document, rows, [_TEXT_WIDTH / len(columns)] * len(columns))
        width = _TEXT_WIDTH / len(columns) - 0.16
        room -= sum(max(_inches(style, [text], width) for text in texts) for style, texts in rows)
    for warning in page.warnings:
        document.add_paragraph(warning, "Warning")
    if page.chart:
        room -= _inches("Heading 1", [page.chart.title]) + _inches("Note", [page.chart.subtitle, page.footnote]) + 0.3

    def left(sections: Sequence[Section]) -> float:
        return room - sum(_inches("Heading 1", [one.heading]) + _inches("Normal", one.paragraphs) for one in sections)

    everything = (*page.sections, *briefing.background)
    longer = (everything[:count] for count in range(len(everything), len(page.sections), -1))
    shown = next((sections for sections in longer if left(sections) >= 1.9), page.sections)
    if page.chart:
        _chart(document, page.chart, briefing.own_source(page.chart), min(max(left(shown), _LOWEST_PLOT), 3.0))
    for section in shown:
        _section(document, section)
    if page.footnote:
        document.add_paragraph(page.footnote, "Note")
    return everything[len(shown) :], left(shown) >= _LOWEST_PLOT


def _room_for_plots(briefing: Briefing, sections: Sequence[Section]) -> float:
    """On the second page, if that also holds these sections and the method."""
    charts, closing = briefing.charts.values(), (briefing.method, briefing.reproduction("docx"))
    headings = [*(one.heading for one in (*sections, *closing)), *(chart.title for chart in charts)]
    notes = [*(text for one in closing for text in one.paragraphs), *(chart.subtitle for chart in charts)]
    texts = _inches("Heading 1", headings) + _inches("Note", notes)
    return _HEIGHT - 2.3 - texts - sum(_inches("Normal", one.paragraphs) for one in sections)


def render(briefing: Briefing, house: House) -> bytes:
    """The document's bytes: the first page, the charts and tables, then the method."""
    document, content = Document(), io.BytesIO()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = briefing.title[:255], house.institution, ""
    _set_styles(document, house)
    _set_page(document, briefing, house)
    with lettering(briefing, drawn=False):
        rest, fits = _first_page(document, briefing)
        second_page = len(document.paragraphs)
        for section in rest:
            _section(document, section)
        charts = briefing.charts.values()
        for chart, inches in zip(charts, sharing_a_page(charts, _room_for_plots(briefing, rest)), strict=True):
            _chart(document, chart, briefing.own_source(chart), inches)
        for table in briefing.tables:
            _table(document, table)
    closing = len(document.paragraphs)
    for section in (briefing.method, briefing.reproduction("docx")):
        _section(document, section, "Note")
    for paragraph in document.paragraphs[closing:-1]:  # or a last page might hold one line
        paragraph.paragraph_format.keep_with_next = True
    document.paragraphs[second_page].paragraph_format.page_break_before = fits
    document.save(content)
    return content.getvalue()
