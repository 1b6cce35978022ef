"""A briefing as a file, by its extension."""

from importlib import import_module
from typing import NamedTuple

from greenshoots.dashboard.briefing.contents import Briefing
from greenshoots.data.errors import MonitorError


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
    "xlsx": FileKind("workbook", "Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "html": FileKind("web_page", "Web page", "text/html"),
}


def check_kind(extension: str) -> None:
    """Refuse an extension that no briefing can be written as."""
    if extension not in KINDS:
        raise MonitorError(f"A briefing cannot be a '.{extension}' file. End its name in .{', .'.join(KINDS)}.")


def render(briefing: Briefing, extension: str) -> bytes:
    """The briefing as the bytes of a file with this extension."""
    check_kind(extension)
    content: bytes = import_module(f".{KINDS[extension].module}", __package__).render(briefing)
    return content
