"""The marks that a PowerPoint chart cannot hold, as shapes placed on its plot area: shading, rules and the key."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from greenshoots.dashboard.charts.palette import GREY
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.legible import shortened
from greenshoots.model.charts.chart import Band, Bars, Chart, Line, Points, Position, Rule, Shade

from .lettering import INK, MUTED, text_width
from .slide_text import Box, Paragraph, Typesetter, add_run, paint, text_frame

LABEL_SIZE = 12
_KEY_SIGNS = {"circle": "●", "up": "▲", "down": "▼", "diamond": "♦"}
_NO_BREAK = "\N{NO-BREAK SPACE}"

Scale = Callable[[Any], Floats]  # from positions on an axis to shares of its length


def _flatten(shape: Any) -> None:
    """Take off the theme's drop shadow."""
    shape._element.find(qn("p:style")).find(qn("a:effectRef")).set("idx", "0")


def see_through(colour: Any, opacity: float) -> None:
    """Make a colour that has been set translucent."""
    colour._xFill[0].append(parse_xml(f'<a:alpha {nsdecls("a")} val="{round(100_000 * min(opacity, 1))}"/>'))


def fill(shape: Any, colour: str, opacity: float = 1.0) -> None:
    """Fill a shape, a bar or a marker, and take off its outline."""
    shape.fill.solid()
    paint(shape.fill.fore_color, colour)
    if opacity < 1:
        see_through(shape.fill.fore_color, opacity)
    shape.line.fill.background()


def add_line(slide: Any, start: Sequence[float], end: Sequence[float], colour: str, points: float) -> Any:
    """A straight line between two places, in inches."""
    line = slide.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Inches, (*start, *end)))
    paint(line.line.color, colour)
    line.line.width = Pt(points)
    _flatten(line)
    return line


def add_key(slide: Any, typesetter: Typesetter, chart: Chart, box: Box) -> float:
    """The chart's key at the top of the box; PowerPoint's own could not list the shading. Returns its height."""
    if not chart.key:
        return 0.0
    size, room, lines = LABEL_SIZE * typesetter.scale, 0.0, []
    for mark in chart.key:
        width = (text_width(shortened(mark.name)) * typesetter.spread + 2.6) * size / 72
        if width > room:
            lines.append(list[Line | Band | Bars | Points | Shade]())
            room = box.width
        lines[-1].append(mark)
        room -= width
    height = len(lines) * 1.25 * size / 72
    frame = text_frame(slide, box._replace(height=height))
    frame._parent.name = "Key"
    for position, marks in enumerate(lines):
        paragraph = frame.add_paragraph() if position else frame.paragraphs[0]
        for mark in marks:
            sign = _KEY_SIGNS[mark.symbol] if isinstance(mark, Points) else "■"
            sign = ("--" if mark.dashed else "▬") if isinstance(mark, Line) else sign
            run = add_run(paragraph, sign + _NO_BREAK, size, mark.colour, bold=True)
            if isinstance(mark, Band | Shade):
                see_through(run.font.color, 0.15 + 1.6 * mark.opacity)
            add_run(paragraph, f"{shortened(mark.name)}    ", size, MUTED)
    return height


class Plot(NamedTuple):
    """A chart's plot area on its slide, with the scales of its axes."""

    slide: Any
    typesetter: Typesetter
    box: Box
    across: Scale
    up: Scale

    def _x(self, positions: Any) -> Floats:
        return self.box.left + self.box.width * np.clip(self.across(positions), 0, 1)

    def _y(self, positions: Any) -> Floats:
        return self.box.bottom - self.box.height * np.clip(self.up(positions), 0, 1)

    def _area(self, mark: Shade | Band, x: Floats, y: Sequence[float] | Floats) -> None:
        corners = [(Inches(a), Inches(b)) for a, b in zip(x, y, strict=True) if np.isfinite(a + b)]
        if len(corners) > 2 and np.ptp(x) > 0:
            shape = self.slide.shapes.build_freeform(*corners[0]).add_line_segments(corners[1:]).convert_to_shape()
            shape.name = mark.name
            _flatten(shape)
            fill(shape, mark.colour, mark.opacity)

    def label(self, text: str, x: float, y: float, side: PP_ALIGN, colour: str = INK) -> None:
        """A line of text at mid-height `y` that begins, is centred or ends at `x`, in inches."""
        size = LABEL_SIZE * self.typesetter.scale / 72
        width = (text_width(text) * self.typesetter.spread + 0.6) * size
        left = x - width * {PP_ALIGN.LEFT: 0, PP_ALIGN.CENTER: 0.5, PP_ALIGN.RIGHT: 1}[side]
        box = Box(max(left, 0), y - 0.6 * size, width, 0)
        self.typesetter.write(self.slide, [Paragraph(text, LABEL_SIZE, colour)], box, side)

    def backdrop(self, chart: Chart) -> None:
        """Draw the chart's shading, bands and rules."""
        box = self.box
        for mark in chart.back_to_front:
            if isinstance(mark, Shade):
                for start, end in mark.spans:
                    self._area(mark, self._x([start, end, end, start]), [box.top, box.top, box.bottom, box.bottom])
            elif isinstance(mark, Band):
                self._area(mark, self._x(np.r_[mark.x, mark.x[::-1]]), self._y(np.r_[mark.low, mark.high[::-1]]))
            elif isinstance(mark, Rule):
                self._rule(mark)

    def _rule(self, rule: Rule) -> None:
        box, side = self.box, PP_ALIGN.LEFT if rule.anchor == "left" else PP_ALIGN.RIGHT
        if not 0 <= (self.across if rule.axis == "x" else self.up)([rule.at])[0] <= 1:
            return
        if rule.axis == "x":
            x = self._x([rule.at])[0]
            ends, place = (
                ((x, box.top), (x, box.bottom)),
                (x + (0.06 if rule.anchor == "left" else -0.06), box.top - 0.12 * self.typesetter.scale),
            )
        else:
            y = self._y([rule.at])[0]
            ends = (box.left, y), (box.left + box.width, y)
            place = ends[rule.anchor == "right"][0], y - 0.13
        add_line(self.slide, *ends, GREY, 1).line.dash_style = MSO_LINE.SQUARE_DOT
        if rule.name:
            self.label(rule.name, *place, side)

    def ticks(self, ticks: Sequence[tuple[Position, str]]) -> None:
        """Mark and name places on the horizontal axis."""
        for at, name in ticks:
            x, y = self._x([at])[0], self.box.bottom
            add_line(self.slide, (x, y), (x, y + 0.05), GREY, 0.75)
            self.label(name, x, y + 0.22 * self.typesetter.scale, PP_ALIGN.CENTER, MUTED)

    def beside_bars(self, chart: Chart) -> None:
        """Draw what goes with horizontal bars: each one's figure, and points such as a waterfall's two ends."""
        for mark in chart.marks:
            if isinstance(mark, Bars):
                ends = self._x(mark.size + (0 if mark.base is None else mark.base))
                for text, x, y, size in zip(mark.labels, ends, self._y(mark.position), mark.size, strict=False):
                    self.label(text, x + np.copysign(0.06, size), y, PP_ALIGN.RIGHT if size < 0 else PP_ALIGN.LEFT)
            elif isinstance(mark, Points):
                side = 0.17 * self.typesetter.scale
                for position, (x, y) in enumerate(zip(self._x(mark.x), self._y(mark.y), strict=True)):
                    kind = MSO_SHAPE.DIAMOND if mark.symbol == "diamond" else MSO_SHAPE.OVAL
                    shape = self.slide.shapes.add_shape(kind, *Box(x - side / 2, y - side / 2, side, side).emus)
                    shape.name = mark.name
                    _flatten(shape)
                    fill(shape, mark.colour)
                    if mark.labels:
                        self.label(mark.labels[position], x, y - side - 0.05, PP_ALIGN.CENTER)
