"""An institution's name, logo, colours and PowerPoint template. One house style serves all the user's monitors."""

import io
import math
import re
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import tomlkit
from pydantic import BaseModel, ConfigDict

from greenshoots.dashboard.charts.palette import BLUE, GREEN, RED
from greenshoots.dashboard.context.uploads import uploaded
from greenshoots.dashboard.context.view import BRIEFING_PREFIX, View
from greenshoots.data.store.disk import explaining_failure, locked, replace_file
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import saved_folder
from greenshoots.model.charts.chart import Chart, Heatmap, Rule

from .settings_file import read_settings

# The URL's entries. An upload's key follows as `_file`; `off` leaves out what is kept.
INSTITUTION, COLOURS, TEMPLATE, LOGO = (BRIEFING_PREFIX + n for n in ("institution", "colours", "template", "logo"))
LONGEST_NAME = 60
_SETTINGS_FILE, _TEMPLATE_FILE, _LOGO_FILE = "house.toml", "template.pptx", "logo.png"
_LOGO_PIXELS = (1200, 400)
_PALEST = 200  # of 255: a paler line is lost on white
_NEAREST = 60  # two lines closer than this in red, green and blue cannot be told apart


class Logo(NamedTuple):
    """A picture as PNG, and its width over its height."""

    png: bytes
    aspect: float

    def inches(self, widest: float, tallest: float) -> tuple[float, float]:
        """Its width and height when it fills as much of such a box as it can."""
        height = min(tallest, widest / self.aspect)
        return height * self.aspect, height


@dataclass(frozen=True)
class House:
    """How a briefing looks."""

    institution: str = ""
    colours: tuple[str, ...] = ()  # as given; with none, those of the template serve
    logo: Logo | None = None
    template: bytes | None = None
    template_colours: tuple[str, ...] = ()

    @property
    def palette(self) -> tuple[str, ...]:
        """One or two colours that can be told apart, the main one first; or none."""
        colours = self.colours or self.template_colours
        return (*colours[:1], *[other for other in colours[1:] if _distance(other, colours[0]) > _NEAREST][:1])

    @property
    def accent(self) -> str:
        """The colour of rules."""
        return (*self.palette, GREEN)[0]

    def heading(self, title: str) -> str:
        """What stands at the head of each page."""
        return " | ".join(filter(None, (self.institution, title)))

    def recoloured(self, chart: Chart) -> Chart:
        """The chart with the house's colours in place of the nearest of our red and blue."""
        ours = min(permutations((RED, BLUE)), key=lambda order: sum(map(_distance, order, self.palette)))
        swaps = dict(zip(ours, self.palette, strict=False))
        marks = (
            mark if isinstance(mark, Heatmap | Rule) else replace(mark, colour=swaps.get(mark.colour, mark.colour))
            for mark in chart.marks
        )
        return replace(chart, marks=tuple(marks))

    def with_template(self, content: bytes, name: str | Path) -> "House":
        """The house on this PowerPoint file. Raises `MonitorError` if it is none."""
        from .template import open_template, theme_colours  # python-pptx is slow to import

        colours = tuple(colour for colour in theme_colours(open_template(content, name)) if not _too_pale(colour))
        return replace(self, template=content, template_colours=colours)

    def with_logo(self, content: bytes, name: str | Path) -> "House":
        """The house with this picture. Raises `MonitorError` if it is none."""
        from PIL import Image, ImageOps

        try:
            opened = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"))
            image = ImageOps.exif_transpose(opened).convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            raise MonitorError(name, " cannot be read as a picture. Save the logo as PNG or JPEG.") from None
        image.thumbnail(_LOGO_PIXELS)
        image.save(png := io.BytesIO(), "PNG")
        return replace(self, logo=Logo(png.getvalue(), image.width / image.height))

    def with_colours(self, text: str) -> "House":
        """The house with colours such as `#003366, #c8102e`."""
        colours = tuple("#" + word.removeprefix("#").lower() for word in text.replace(",", " ").split())
        if len(colours) > 2 or not all(re.fullmatch("#[0-9a-f]{6}", colour) for colour in colours):
            raise MonitorError(f"'{text}' is not one or two colours. Write them like #003366, #c8102e.")
        if pale := next(filter(_too_pale, colours), None):
            raise MonitorError(f"A line in {pale} would be lost on white. Choose a darker colour.")
        if len(colours) == 2 and _distance(*colours) <= _NEAREST:
            raise MonitorError(f"Lines in {' and '.join(colours)} cannot be told apart. Change one, or give only one.")
        return replace(self, colours=colours)

    def with_institution(self, name: str) -> "House":
        """The house under this name."""
        if len(name := "".join(filter(str.isprintable, " ".join(name.split())))) > LONGEST_NAME:
            raise MonitorError(f"The institution's name has {len(name)} characters. Shorten it to {LONGEST_NAME}.")
        return replace(self, institution=name)


def _distance(one: str, other: str) -> float:
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]))


def _too_pale(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.299 * red + 0.587 * green + 0.114 * blue > _PALEST


class _KeptHouse(BaseModel):
    model_config = ConfigDict(extra="forbid")
    institution: str = ""
    colours: list[str] = []


def house_folder() -> Path:
    """Where the house style is kept: beside the user's monitors."""
    return saved_folder().with_name("house")


def file_content(path: Path) -> bytes:
    """A template's or a logo's bytes. Raises `MonitorError` if they cannot be read."""
    try:
        return path.expanduser().read_bytes()
    except OSError as error:
        raise MonitorError("Cannot read ", path, f": {error.strerror}. Check its name.") from None


def house_for(view: View) -> House:
    """The kept house style, under any changes in the URL."""
    folder = house_folder()
    kept = read_settings(folder / _SETTINGS_FILE, _KeptHouse)

    def setting(entry: str, otherwise: str) -> str:
        return "" if view.get(entry) == "off" else view.get(entry, otherwise)

    house = House().with_institution(setting(INSTITUTION, kept.institution))
    house = house.with_colours(setting(COLOURS, ", ".join(kept.colours)))
    for entry, name, add in ((TEMPLATE, _TEMPLATE_FILE, House.with_template), (LOGO, _LOGO_FILE, House.with_logo)):
        if key := view.get(f"{entry}_file"):
            house = add(house, *uploaded(key))
        elif view.get(entry) != "off" and (folder / name).exists():
            house = add(house, file_content(folder / name), folder / name)
    return house


def keep_house(house: House) -> None:
    """Make this the style of every briefing."""
    folder = house_folder()
    with explaining_failure(folder):
        folder.mkdir(parents=True, exist_ok=True)
    settings = tomlkit.dumps(_KeptHouse(institution=house.institution, colours=list(house.colours)).model_dump())
    files = {
        _SETTINGS_FILE: settings.encode(),
        _TEMPLATE_FILE: house.template,
        _LOGO_FILE: house.logo.png if house.logo else None,
    }
    with locked(folder):
        for name, content in files.items():
            if content is None:
                (folder / name).unlink(missing_ok=True)
            else:
                replace_file(folder / name, content)
