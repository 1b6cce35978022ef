"""An institution's template and logo, and the text of any exported file."""

import html
import io
import re
import zipfile

import docx
import openpyxl
from PIL import Image, ImageDraw
from pptx import Presentation
from pptx.oxml import parse_xml
from pptx.util import Inches
from pypdf import PdfReader

NAVY, CRIMSON = "12386b", "a6192e"
_SECTIONS = (
    '<p:extLst xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main">'
    '<p:ext uri="{521415D9-36F7-43E2-AB2F-B90AF26B5E84}">'
    '<s:sectionLst xmlns:s="http://schemas.microsoft.com/office/powerpoint/2010/main">'
    '<s:section name="Samples" id="{6C6C6C6C-0000-4000-8000-000000000001}"><s:sldIdLst><s:sldId id="256"/></s:sldIdLst>'
    "</s:section></s:sectionLst></p:ext></p:extLst>"
)


def write_template(path, *, layouts=range(11), inches=(10, 7.5), swaps=()):
    """With its own colours, layout names and footer, and a sample slide. `swaps` are made in its XML."""
    deck = Presentation()
    for layout in [one for position, one in enumerate(deck.slide_layouts) if position not in layouts]:
        deck.slide_layouts.remove(layout)
    for shape in deck.slide_master.placeholders:
        scales = (inches[0] / 10, inches[1] / 7.5) * 2
        lengths = zip((shape.left, shape.top, shape.width, shape.height), scales, strict=True)
        shape.left, shape.top, shape.width, shape.height = (round(length * scale) for length, scale in lengths)
    deck.slide_width, deck.slide_height = map(Inches, inches)
    for layout in deck.slide_layouts:
        layout.name = f"Banka {layout.name}"
        for footer in (one for one in layout.placeholders if one.name.startswith("Footer")):
            footer.text = "Restricted"
    deck.slides.add_slide(deck.slide_layouts[0]).shapes.add_textbox(0, 0, 99, 99).text = "Sample slide"
    deck.element.append(parse_xml(_SECTIONS))
    deck.save(content := io.BytesIO())
    swaps = [("4F81BD", NAVY), ("C0504D", CRIMSON), *swaps]
    if path.suffix == ".potx":
        swaps.append(("presentation.main+xml", "template.main+xml"))
    with zipfile.ZipFile(content) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for old, new in swaps:
                part = part.replace(old.encode(), new.encode())
            target.writestr(name, part)
    return path


def write_logo(path):
    image = Image.new("RGB", (300, 100), f"#{NAVY}")
    ImageDraw.Draw(image).text((30, 20), "BANKA", fill="white", font_size=60)
    image.save(path)
    return path


def slide_text(slide):
    return " ".join(" ".join(slide.element.xpath(".//a:t/text()")).split())


def pages_of(path):
    """The text of each page or slide; of the whole file if it has none."""
    if path.suffix == ".pdf":
        pages = [page.extract_text() for page in PdfReader(path).pages]
    elif path.suffix == ".pptx":
        pages = list(map(slide_text, Presentation(path).slides))
    elif path.suffix == ".docx":
        document = docx.Document(path)
        parts = (document.sections[0].header._element, document.element, document.sections[0].footer._element)
        pages = [" ".join(text for part in parts for text in part.xpath(".//w:t/text()"))]
    elif path.suffix == ".xlsx":
        rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows(values_only=True))
        pages = [" ".join(cell for row in rows for cell in row if isinstance(cell, str))]
    else:
        pages = [html.unescape(re.sub("<[^>]*>", " ", path.read_text(encoding="utf-8").partition("<body>")[2]))]
    return [" ".join(page.split()) for page in pages]
