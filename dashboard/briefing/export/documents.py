"""A briefing as a file, by its extension."""

from importlib import import_module

from greenshoots.dashboard.briefing.contents import Briefing
from greenshoots.data.errors import MonitorError

# The module that writes each kind, imported on use since each needs a large library; its name; its media type.
KINDS = {
    "pdf": ("report", "PDF", "application/pdf"),
    "pptx": ("slides", "PowerPoint", "application/vnd.openxmlformats-officedocument.presentationml.presentation"),
    "xlsx": ("workbook", "Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "html": ("web_page", "Web page", "text/html"),
}


def check_kind(extension: str) -> None:
    if extension not in KINDS:
        raise MonitorError(f"A briefing cannot be a '.{extension}' file. End its name in .{', .'.join(KINDS)}.")


def render(briefing: Briefing, extension: str) -> bytes:
    check_kind(extension)
    content: bytes = import_module(f".{KINDS[extension][0]}", __package__).render(briefing)
    return content
