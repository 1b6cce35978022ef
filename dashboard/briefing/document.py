"""A briefing as a document. It knows no monitor or model, so every exporter can write one on any subject."""

from dataclasses import dataclass
from datetime import date

from greenshoots.dashboard.wording.formats import day_name
from greenshoots.model.charts.chart import Chart


@dataclass(frozen=True)
class KeyFigure:
    """A number in large type, with its label above and a line of detail below."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Section:
    """A heading and its paragraphs, as plain text."""

    heading: str
    paragraphs: tuple[str, ...]
    chart: str = ""  # the key of the chart that it explains; a slide sets the two side by side
    lead: int | None = None  # how many of its paragraphs the first slide shows, if not all


@dataclass(frozen=True)
class Table:
    """A heading over rows of text. The columns numbered in `numeric` are aligned right."""

    heading: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[int, ...] = ()


@dataclass(frozen=True)
class FirstPage:
    """All that a reader who goes no further must know."""

    headline: str
    figures: tuple[KeyFigure, ...]
    chart: Chart | None
    sections: tuple[Section, ...]
    warnings: tuple[str, ...] = ()  # reasons to doubt the rest, which no edit removes
    footnote: str = ""


@dataclass(frozen=True)
class Briefing:
    """All that a briefing says and shows, in reading order."""

    subject: str
    day: date
    source: str  # whose data, on what basis; it stands once on every page
    first_page: FirstPage
    background: tuple[Section, ...]
    charts: dict[str, Chart]
    tables: tuple[Table, ...]
    method: Section
    command: str  # writes it again, once `--out FILE` is added
    brief_source: str = ""  # the day and the basis alone, for the first slide
    record: str = ""  # its id, if it is on record

    @property
    def title(self) -> str:
        """The subject and the day, for the head of each page and the file's properties."""
        return f"{self.subject}: business cycle briefing, {day_name(self.day)}"

    def own_source(self, chart: Chart) -> str:
        """The chart's source line if it differs from the page's; otherwise nothing."""
        return "" if chart.source == self.source else chart.source

    def reproduction(self, extension: str) -> Section:
        """The command that writes this briefing again as this kind of file: as it was, if it is on record."""
        out = f"--out briefing.{extension}"
        if not self.record:
            return Section(
                "To write it again, from the data as they then stand (this copy is not on record)",
                (f"{self.command} {out}",),
            )
        return Section("To reproduce this briefing", (f"greenshoots reproduce {self.record} {out}",))
