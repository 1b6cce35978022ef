"""Slides on any template: its layout, title and footers, and the room that they leave."""

import io
from copy import deepcopy
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_AUTO_SIZE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn
from pptx.util import Inches, Pt

from greenshoots.dashboard.briefing.house import House
from greenshoots.dashboard.briefing.template import open_template, theme_part

from .lettering import INK, MUTED
from .slide_marks import add_line
from .slide_text import Box, Paragraph, Typesetter

_WIDTH, _HEIGHT = 13.333, 7.5  # inches
_TITLE, _BODY = Box(0.6, 0.25, 12.13, 0.92), Box(0.6, 1.38, 12.13, 5.87)
_NUMBER = Box(12.73, 6.95, 0.55, 0.3)
_LOGO_INCHES = (1.7, 0.55)
_FOOTERS = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_NARROW_FONTS = ("arial", "helvetica", "calibri", "aptos", "times", "source sans", "liberation", "garamond", "cambria")
_NARROW, _WIDE = 1.13, 1.32  # Arial's and Verdana's widths over that of the font we measure in


def _box(shape: Any) -> Box | None:
    lengths = (shape.left, shape.top, shape.width, shape.height)
    return None if None in lengths else Box(*(length / Inches(1) for length in lengths))


def _place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emus


def _kind(placeholder: Any) -> Any:
    return placeholder.placeholder_format.type


def _own_template() -> Any:
    """python-pptx's own, made wide, with titles at the left in Arial."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    for layout in [one for one in deck.slide_layouts if one.name not in ("Title Only", "Title and Content", "Blank")]:
        deck.slide_layouts.remove(layout)
    title, body, *_, number = deck.slide_master.placeholders
    for shape, box in ((title, _TITLE), (body, _BODY), (number, _NUMBER)):
        _place(shape, box)
    for shape in (title, body):
        shape.text_frame.margin_left = shape.text_frame.margin_right = 0
    title.element.txBody.bodyPr.set("anchor", "b")
    (style,) = deck.slide_master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style.find(qn("a:defRPr")).attrib.update({"sz": "2400", "b": "1"})
    theme = theme_part(deck.slide_master)
    ink = f'<a:dk1><a:srgbClr val="{INK[1:]}"/></a:dk1>'.encode()
    theme._blob = theme.blob.replace(b'"Calibri"', b'"Arial"').replace(
        b'<a:dk1><a:sysClr val="windowText" lastClr="000000"/></a:dk1>', ink
    )
    return deck


def _plainest_layout(deck: Any) -> Any:
    """One with a title at its top and as little else as possible: Title Only, under whatever name."""

    def clutter(layout: Any) -> tuple[bool, int]:
        boxes = [_box(one) for one in layout.placeholders if _kind(one) == PP_PLACEHOLDER.TITLE]
        headed = any(box and box.bottom < 0.35 * deck.slide_height.inches for box in boxes)
        return not headed, sum(_kind(one) not in _FOOTERS for one in layout.placeholders)

    return min((layout for master in deck.slide_masters for layout in master.slide_layouts), key=clutter)


class Deck:
    """A presentation on the house's template, or on our own. Use it within `lettering`."""

    def __init__(self, house: House, footer: str) -> None:
        self._house, self._footer = house, footer
        self.file = _own_template() if house.template is None else open_template(house.template, "The template")
        self._layout = _plainest_layout(self.file)
        self._title, body = self._areas()
        self._unit = min(body.width / _BODY.width * 1.15, self.file.slide_height.inches / _HEIGHT)
        self.type = Typesetter(self._unit, self._spread("minor"))
        self._footer_inches = self.type.height([self._footer_text], body.width)
        self._foot = body.below(body.height - self._footer_inches)
        self.area = body.above(self._footer_inches + 0.08)

    @property
    def _footer_text(self) -> Paragraph:
        return Paragraph(self._footer, 9, MUTED, most_lines=3)

    def _areas(self) -> tuple[Box, Box]:
        """Those of the title and the content. The master's text placeholder shows where the design leaves room."""
        width, height = self.file.slide_width.inches, self.file.slide_height.inches

        def find(owner: Any, kinds: tuple[Any, ...]) -> list[Box]:
            return [box for one in owner.placeholders if _kind(one) in kinds and (box := _box(one))]

        titles = [box for box in find(self._layout, _TITLES) if box.bottom < 0.35 * height]
        title = titles[0] if titles else Box(0.05 * width, 0.04 * height, 0.9 * width, 0.13 * height)
        bodies = find(self._layout.slide_master, (PP_PLACEHOLDER.BODY,))
        roomy = [box for box in bodies if box.width > 0.6 * width and box.height > 0.45 * height]
        body = roomy[0] if roomy else Box(0.05 * width, title.bottom, 0.9 * width, 0.9 * height - title.bottom)
        return title, body.below(max(title.bottom + 0.05 - body.top, 0))

    def _spread(self, role: str) -> float:
        theme = parse_xml(theme_part(self._layout.slide_master).blob)
        font = theme.find(f".//{qn(f'a:{role}Font')}/{qn('a:latin')}")
        name = "" if font is None else font.get("typeface", "").lower()
        return _NARROW if name.startswith(_NARROW_FONTS) and "black" not in name else _WIDE

    def _fitted_title(self, text: str, box: Box) -> tuple[str, float]:
        """The template's own size, or the largest below it at which the text fits. At the smallest, it is cut short."""
        own = "p:cSld//p:sp[.//p:ph[@type='title']]//a:lvl1pPr/a:defRPr/@sz"
        master = self._layout.slide_master.element
        sizes = [*self._layout.element.xpath(own), *master.xpath(own), *master.xpath(".//p:titleStyle//@sz"), 2400]
        size, measure = min(int(sizes[0]) / 100, 28 * self._unit), Typesetter(1.0, self._spread("major"))
        capitals = any(owner.xpath(".//a:lvl1pPr/a:defRPr[@cap='all']") for owner in (self._layout.element, master))
        title, width = Paragraph(text.upper() if capitals else text, size, bold=True), box.width - 0.2
        while title.size > 8 and measure.height([title], width) > box.height - 0.1:
            title = title._replace(size=title.size - 1)
        shown = measure.shown(title._replace(most_lines=measure.lines_in(box.height - 0.1, title.size)), width)
        return text if shown == title.text else shown, title.size

    def slide(self, title: str, footer: str = "") -> Any:
        """A new slide with its title, logo, source line (or this `footer`) and number; `area` is free."""
        slide, box = self.file.slides.add_slide(self._layout), self._title
        heading = next((one for one in slide.placeholders if _kind(one) in _TITLES), None)
        for unused in [one for one in slide.placeholders if one != heading]:
            unused.element.getparent().remove(unused.element)
        heading = heading or slide.shapes.add_textbox(*box.emus)
        if logo := self._house.logo:
            width, height = logo.inches(*(inches * self._unit for inches in _LOGO_INCHES))
            place = Box(box.left + box.width - width, box.top + (box.height - height) / 2, width, height)
            slide.shapes.add_picture(io.BytesIO(logo.png), *place.emus).name = "Logo"
            box = box._replace(width=box.width - width - 0.15)
        if _box(heading) != box:
            _place(heading, box)
        frame, (title, size) = heading.text_frame, self._fitted_title(title, box)
        frame.word_wrap, frame.auto_size, frame.text = True, MSO_AUTO_SIZE.NONE, title
        for run in frame.paragraphs[0].runs:
            run.font.size = Pt(round(size))
        if self._house.template is None:
            rule = _TITLE.bottom + 0.05
            add_line(slide, (_TITLE.left, rule), (_TITLE.left + _TITLE.width, rule), self._house.accent, 1.5)
        self.type.write(slide, [self._footer_text._replace(text=footer or self._footer)], self._foot)
        self._copy_footers(slide)
        return slide

    def _copy_footers(self, slide: Any) -> None:
        """A layout's slide number and standing footer show only on slides that hold a copy."""
        for one in self._layout.placeholders:
            if _kind(one) in _FOOTERS[1:] and one.text_frame.text:
                copy = deepcopy(one.element)
                copy.nvSpPr.cNvPr.set("id", str(max(shape.shape_id for shape in slide.shapes) + 1))
                slide.shapes.element.insert_element_before(copy, "p:extLst")
