"""A briefing as a file, by its extension."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from greenshoots.dashboard.briefing.document import Briefing
from greenshoots.dashboard.briefing.house import House
from greenshoots.dashboard.briefing.issuing import Issued
from greenshoots.dashboard.context.on_record import enter
from greenshoots.data.store.disk import explaining_failure, replace_file
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.legible import legible, printable, with_texts


class FileKind(NamedTuple):
    """One kind of file that a briefing can be written as."""

    module: str  # writes it; imported on use, since each needs a large library
    label: str
    media_type: str


KINDS = {
    "pdf": FileKind("report", "PDF", "application/pdf"),
    "pptx": FileKind(
        "slides", "PowerPoint", "application/vnd.openxmlformats-officedocument.presentationml.presentation"
    ),
    "docx": FileKind("word", "Word", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    "xlsx": FileKind("workbook", "Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "html": FileKind("web_page", "Web page", "text/html"),
}


def check_kind(extension: str) -> None:
    """Refuse an extension that no briefing can be written as."""
    if extension not in KINDS:
        raise MonitorError(f"A briefing cannot be a '.{extension}' file. End its name in .{', .'.join(KINDS)}.")


def write_briefing(issued: Issued, out: Path, house: House) -> list[str]:
    """Write the file, and only then put it on record. Returns the warnings."""
    content = render(issued.briefing, out.suffix.lower().removeprefix("."), house)
    with explaining_failure(out.parent):
        replace_file(out, content)
    return [*issued.warnings, *filter(None, [enter(issued.statement)])]


def render(briefing: Briefing, extension: str, house: House) -> bytes:
    """The briefing in the house's style, as the bytes of a file with this extension."""
    check_kind(extension)
    command = printable(briefing.command)  # it is for pasting, so it gets no invisible marks
    briefing, house = with_texts(briefing, legible), replace(house, institution=legible(house.institution))
    page = briefing.first_page
    briefing = replace(
        briefing,
        command=command,
        first_page=replace(page, chart=page.chart and house.recoloured(page.chart)),
        charts={key: house.recoloured(chart) for key, chart in briefing.charts.items()},
    )
    content: bytes = import_module(f".{KINDS[extension].module}", __package__).render(briefing, house)
    return content
