"""An institution's PowerPoint file, opened as an empty deck that keeps its masters, layouts and theme."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

from lxml.etree import LxmlError
from pptx import Presentation
from pptx.exc import PythonPptxError
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn

from greenshoots.data.support.errors import MonitorError

_LARGEST_UNPACKED = 200_000_000


def _as_presentation(content: bytes) -> io.BytesIO:
    """A .potx differs from a .pptx in one content type, which python-pptx refuses."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > _LARGEST_UNPACKED:
            raise ValueError
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            if name == "[Content_Types].xml":
                part = part.replace(
                    CONTENT_TYPE.PML_TEMPLATE_MAIN.encode(), CONTENT_TYPE.PML_PRESENTATION_MAIN.encode()
                )
            target.writestr(name, part)
    return copy


def open_template(content: bytes, name: str | Path) -> Any:
    """The file's deck without its slides. Raises `MonitorError` for anything but a PowerPoint file."""
    try:
        deck: Any = Presentation(_as_presentation(content))
        if not (deck.slide_width and deck.slide_height and any(master.slide_layouts for master in deck.slide_masters)):
            raise ValueError
    except (zipfile.BadZipFile, zlib.error, PythonPptxError, LxmlError, KeyError, ValueError, RuntimeError):
        raise MonitorError(
            name,
            " cannot be read as a PowerPoint template. Save it from PowerPoint as .pptx or .potx, "
            f"with no password and under {_LARGEST_UNPACKED // 10**6} MB.",
        ) from None
    for slide in list(deck.slides._sldIdLst):
        deck.slides._sldIdLst.remove(slide)
        deck.part.rels.pop(slide.rId)
    # Sections and custom shows list the slides that are gone, and PowerPoint would offer to repair the file.
    for listing in deck.element.xpath("p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"):
        listing.getparent().remove(listing)
    return deck


def theme_part(master: Any) -> Any:
    """The part that holds a slide master's colours and fonts."""
    return master.part.part_related_by(RELATIONSHIP_TYPE.THEME)


def theme_colours(deck: Any) -> list[str]:
    """The theme's accents in order, such as `#003366`."""
    theme = parse_xml(theme_part(deck.slide_master).blob)
    found = (theme.find(f".//{qn(f'a:accent{k}')}/{qn('a:srgbClr')}") for k in range(1, 7))
    return [f"#{colour.get('val')}".lower() for colour in found if colour is not None]
