"""Boxes and text on a slide. Text is measured first, since PowerPoint shrinks none until someone edits it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Inches, Length, Pt

from .lettering import INK, MUTED, clipped, split, wrap

_LEADING = 1.2


class Box(NamedTuple):
    """A rectangle on a slide, in inches from its top left corner."""

    left: float
    top: float
    width: float
    height: float

    @property
    def emus(self) -> list[Length]:
        """The four lengths in English Metric Units, which python-pptx takes."""
        return [Inches(inches) for inches in self]

    @property
    def bottom(self) -> float:
        """The lower edge."""
        return self.top + self.height

    def below(self, inches: float) -> "Box":
        """What is left under its first inches."""
        return self._replace(top=self.top + inches, height=self.height - inches)

    def above(self, inches: float) -> "Box":
        """What is left over its last inches."""
        return self._replace(height=self.height - inches)

    def columns(self, shares: Sequence[float], gutter: float) -> list["Box"]:
        """Boxes side by side, with widths in these proportions."""
        widths = [(self.width - gutter * (len(shares) - 1)) * share / sum(shares) for share in shares]
        return [self._replace(left=self.left + sum(widths[:k]) + k * gutter, width=w) for k, w in enumerate(widths)]


class Paragraph(NamedTuple):
    """Text of one size and colour. `before` is the space above it, in font sizes."""

    text: str
    size: float
    colour: str = INK
    bold: bool = False
    before: float = 0.35
    most_lines: int | None = None  # where it has no room to grow


def paint(target: Any, colour: str) -> None:
    """Set a font's, line's or fill's colour. Text follows the theme, so that it reads on a dark template too."""
    if colour in (INK, MUTED):
        target.theme_color = MSO_THEME_COLOR.TEXT_1
        target.brightness = 0.3 * (colour == MUTED)
    else:
        target.rgb = RGBColor.from_string(colour[1:])


def add_run(paragraph: Any, text: str, size: float, colour: str = INK, *, bold: bool = False) -> Any:
    """Add text to a paragraph of a shape or a chart, and return its run."""
    run = paragraph.add_run()
    run.text, run.font.size, run.font.bold = text, Pt(round(size, 1)), bold
    paint(run.font.color, colour)
    return run


class Typesetter(NamedTuple):
    """Sets text in a template's font. Use it within `lettering`."""

    scale: float  # of every font size: 1 on a slide of the usual size
    spread: float  # the font's width over that of the one we measure in

    def lines(self, paragraph: Paragraph, width: float) -> int:
        """How many the paragraph takes at this width."""
        return len(wrap(self.shown(paragraph, width), self._measure(paragraph), width, bold=paragraph.bold))

    def _measure(self, paragraph: Paragraph) -> float:
        return paragraph.size * self.scale * self.spread

    def shown(self, paragraph: Paragraph, width: float) -> str:
        """Its text, cut short at its `most_lines`."""
        return clipped(paragraph.text, paragraph.most_lines, self._measure(paragraph), width, bold=paragraph.bold)

    def lines_in(self, inches: float, size: float) -> int:
        """How many of this size that height holds; one at least."""
        return max(int(72 * inches / (_LEADING * size * self.scale)), 1)

    def pieces(self, paragraph: Paragraph, width: float, inches: float) -> Iterator[Paragraph]:
        """The paragraph as several, if it is taller than these inches."""
        rest, lines = paragraph.text, self.lines_in(inches, paragraph.size)
        while rest:
            head, rest = split(rest, lines, self._measure(paragraph), width, bold=paragraph.bold)
            yield paragraph._replace(text=head)

    def height(self, paragraphs: Sequence[Paragraph], width: float) -> float:
        """In inches, at this width."""
        sizes = (
            one.size * (_LEADING * self.lines(one, width) + one.before * (k > 0)) for k, one in enumerate(paragraphs)
        )
        return sum(sizes) * self.scale / 72

    def write(self, slide: Any, paragraphs: Sequence[Paragraph], box: Box, align: PP_ALIGN = PP_ALIGN.LEFT) -> float:
        """Add a text box at the top of `box`, as tall as its text, and return that height."""
        if not (paragraphs := [one for one in paragraphs if one.text]):
            return 0.0
        height = self.height(paragraphs, box.width)
        frame = text_frame(slide, box._replace(height=height))
        for position, one in enumerate(paragraphs):
            paragraph = frame.add_paragraph() if position else frame.paragraphs[0]
            paragraph.alignment, paragraph.space_before = align, Pt(one.before * one.size * self.scale * (position > 0))
            add_run(paragraph, self.shown(one, box.width), one.size * self.scale, one.colour, bold=one.bold)
        return height


def text_frame(slide: Any, box: Box) -> Any:
    """That of a new text box with no margins."""
    frame = slide.shapes.add_textbox(*box.emus).text_frame
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, MSO_ANCHOR.TOP
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    return frame
