"""A briefing as PowerPoint slides."""

import io
from collections.abc import Sequence
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from greenshoots.dashboard.briefing.contents import Briefing, Section
from greenshoots.dashboard.charts.chart import Chart, Heatmap
from greenshoots.dashboard.charts.palette import GREEN

from .image import INK, MUTED, chart_image
from .slide_charts import Box, add_native_chart, flatten, rgb

_WIDTH, _HEIGHT, _MARGIN = 13.333, 7.5, 0.65  # inches
_TEXT_WIDTH = _WIDTH - 2 * _MARGIN
_TITLE_ONLY = 5
_LINES_A_SLIDE, _CHARACTERS_A_LINE = 17, 135

_Paragraph = tuple[str, float, str, bool]  # text, size, colour, bold


def _fill(shape: Any, paragraphs: Sequence[_Paragraph]) -> None:
    frame = shape.text_frame
    frame.word_wrap = True
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for position, (text, size, colour, bold) in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if position else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = PP_ALIGN.LEFT, Pt((12 if bold else 4) if position else 0)
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold, run.font.color.rgb = text, Pt(size), bold, rgb(colour)


def _text(slide: Any, top: float, height: float, paragraphs: Sequence[_Paragraph]) -> None:
    _fill(slide.shapes.add_textbox(*Box(_MARGIN, top, _TEXT_WIDTH, height).emus), paragraphs)


def _slide(deck: Any, title: str, footer: str) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    heading = slide.shapes.title
    heading.left, heading.top, heading.width, heading.height = Box(_MARGIN, 0.3, _TEXT_WIDTH, 0.9).emus
    heading.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    _fill(heading, [(title, 26 if len(title) < 110 else 20, INK, True)])
    rule = slide.shapes.add_connector(1, Inches(_MARGIN), Inches(1.28), Inches(_WIDTH - _MARGIN), Inches(1.28))
    rule.line.color.rgb, rule.line.width = rgb(GREEN), Pt(1.5)
    flatten(rule)
    _text(slide, 6.92, 0.4, [(footer, 10, MUTED, False)])
    return slide


def _text_slides(deck: Any, title: str, sections: Sequence[Section], footer: str) -> None:
    def lines(paragraphs: list[_Paragraph]) -> float:
        return sum(1.4 if bold else 1 + len(text) // _CHARACTERS_A_LINE for text, _, _, bold in paragraphs)

    slides: list[list[_Paragraph]] = [[]]
    for section in sections:
        body: list[_Paragraph] = [(text, 15, INK, False) for text in section.paragraphs]
        # A headed section stays together; the method, which is long, may break between paragraphs.
        for block in (
            [[one] for one in body] if section.heading == title else [[(section.heading, 18.0, INK, True), *body]]
        ):
            if slides[-1] and lines(slides[-1] + block) > _LINES_A_SLIDE:
                slides.append([])
            slides[-1] += block
    for paragraphs in slides:
        _text(_slide(deck, title, footer), 1.5, 5.3, paragraphs)


def _chart_slide(deck: Any, chart: Chart) -> None:
    slide, box = _slide(deck, chart.title, chart.source), Box(_MARGIN, 1.95, _TEXT_WIDTH, 4.9)
    _text(slide, 1.38, 0.5, [(chart.subtitle, 14, MUTED, False)])
    if any(isinstance(mark, Heatmap) for mark in chart.marks):  # PowerPoint has no such chart
        image = chart_image(chart, "png", captions=False, inches=(box.width, box.height))
        slide.shapes.add_picture(io.BytesIO(image), *box.emus)
    else:
        add_native_chart(slide, chart, box)


def render(briefing: Briefing) -> bytes:
    """The deck's bytes: the summary, a slide for each chart, and the method."""
    deck, content = Presentation(), io.BytesIO()
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    properties = deck.core_properties
    properties.title, properties.author, properties.last_modified_by, properties.comments = (
        briefing.title[:255],
        "",
        "",
        "",
    )
    footer = f"{briefing.title}. {briefing.caveat}"
    _text_slides(deck, briefing.headline, briefing.summary, footer)
    for chart in briefing.charts.values():
        _chart_slide(deck, chart)
    _text_slides(deck, briefing.method.heading, [briefing.method], footer)
    deck.save(content)
    return content.getvalue()
