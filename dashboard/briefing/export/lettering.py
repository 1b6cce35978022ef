"""Fonts for text in any script, and how much room text takes in them."""

import dataclasses
import logging
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from greenshoots.dashboard.charts.palette import GREY
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.legible import LEFT_TO_RIGHT, has_right_to_left

INK, MUTED, GRID, ALERT = "#1d2733", "#5b6673", "#e3e6ea", "#a85b00"
FONT_SIZE = 11

_FAMILIES = ("Source Sans Pro", "DejaVu Sans")  # ours, and matplotlib's own
_STYLE: dict[Any, Any] = {
    "font.size": FONT_SIZE,
    "text.parse_math": False,  # a dollar sign in a label is a dollar sign
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "axes.edgecolor": GREY,
}
_SPACE = 0.22  # in font sizes
_CELL_MARGINS, _ROOMY_COLUMN = 0.2, 3.0  # inches
_DRAWING = threading.RLock()  # matplotlib's settings are global


class _Font(NamedTuple):
    path: str
    letters: frozenset[int]
    true_type: bool


@cache
def _font_at(path: str) -> _Font | None:
    """None for a file that cannot be drawn with, such as a font of coloured pictures."""
    with suppress(OSError, RuntimeError, ValueError):
        font = FT2Font(path)
        if font.scalable and not font.family_name.replace(" ", "").lstrip(".").startswith("LastResort"):
            with Path(path).open("rb") as file:
                true_type = file.read(4) in (b"\0\1\0\0", b"true")
            return _Font(path, frozenset(font.get_charmap()), true_type)
    return None


@cache
def _own_letters() -> frozenset[int]:
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # a fallback font has no semibold
    for font in files("greenshoots.assets").joinpath("fonts").iterdir():
        if font.name.endswith(".ttf"):
            font_manager.fontManager.addfont(str(font))

    def letters(family: str, weight: str) -> frozenset[int]:
        path = font_manager.findfont(FontProperties(family=[family], weight=weight))
        return frozenset(font_manager.get_font(path).get_charmap())

    return frozenset(code for name in _FAMILIES for code in letters(name, "normal") & letters(name, "semibold"))


def system_fonts() -> list[str]:
    """The paths of the fonts installed now, plain sans serif ones first. matplotlib's own list is never renewed."""

    def oddness(path: str) -> tuple[int, str]:
        name = Path(path).name.lower()
        return sum(word in name for word in ("bold", "italic", "light", "thin", "black", "serif", "mono")), path

    return sorted(font_manager.findSystemFonts(), key=oddness)


def _fallbacks(wanted: set[int]) -> tuple[list[_Font], set[int]]:
    """The system's fonts for these letters, and the letters that none has."""
    chosen = []
    for path in system_fonts() if wanted else ():
        if (font := _font_at(path)) and wanted & font.letters:
            chosen.append(font)
            if not (wanted := wanted - font.letters):
                break
    return chosen, wanted


@cache
def _family_of(path: str) -> str:
    """One of its own. Under its true name matplotlib might take a bold sibling that lacks the letters."""
    font_manager.fontManager.ttflist.append(font_manager.FontEntry(fname=path, name=path, size="scalable"))
    return path


def texts_in(content: object) -> Iterator[str]:
    """Every text in a briefing, a chart or any part of one."""
    if isinstance(content, str):
        yield content
    elif dataclasses.is_dataclass(content):
        yield from texts_in(vars(content))
    elif isinstance(content, dict | tuple | list):
        for part in content.values() if isinstance(content, dict) else content:
            yield from texts_in(part)


@contextmanager
def lettering(*content: object, drawn: bool = True) -> Iterator[bool]:
    """Draw or measure the content inside the block, in our fonts and the system's, one thread at a time.

    Letters that no font has raise `MonitorError` if we are to draw them. Where the reader's own program will
    (`drawn=False`), the block is told whether we have them all.
    """
    letters = {letter for text in texts_in(content) for letter in text if letter.isprintable()}
    with _DRAWING, warnings.catch_warnings():
        fonts, missing = _fallbacks(set(map(ord, letters)) - _own_letters())
        if missing and drawn:
            raise MonitorError(_no_font(missing, content))
        if missing:
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        style: dict[Any, Any] = {
            "font.family": [*_FAMILIES, *(_family_of(font.path) for font in fonts)],
            "pdf.fonttype": 42 if all(font.true_type for font in fonts) else 3,  # type 42 holds only TrueType
        }
        with mpl.rc_context(_STYLE | style):
            yield not missing


def _no_font(missing: set[int], content: object) -> str:
    word = next(word for text in texts_in(content) for word in text.split() if missing & set(map(ord, word)))
    letter = next(letter for letter in word if ord(letter) in missing)
    return (
        f"No font on this computer has the letter {unicodedata.name(letter, '').title()} (U+{ord(letter):04X}) "
        f"of “{word[:40]}”. Install one that does, such as Noto Sans for that script, or choose PowerPoint, Excel "
        "or the web page, which use the reader’s fonts."
    )


@lru_cache(maxsize=8192)
def _width(word: str, bold: bool, families: tuple[str, ...]) -> float:
    font = FontProperties(family=list(families), weight="semibold" if bold else "normal", size=100)
    return float(text_to_path.get_text_width_height_descent(word, font, ismath=False)[0]) / 100


def text_width(text: str, *, bold: bool = False) -> float:
    """In font sizes, with a space after it. Call within `lettering`."""
    return sum(_width(word, bold, tuple(mpl.rcParams["font.family"])) + _SPACE for word in text.split())


def wrap(text: str, size: float, inches: float, *, bold: bool = False) -> list[str]:
    """The text in lines that fit this width at this font size. Call within `lettering`.

    A word longer than a line is broken anywhere, as are scripts that use no spaces.
    """
    whole = inches * 72 / size + _SPACE
    lines, room = [""], whole
    for word in text.split():
        pieces = [word] if text_width(word, bold=bold) <= whole else list(word)
        for position, piece in enumerate(pieces):
            width = text_width(piece, bold=bold) - (_SPACE - 0.02) * (position > 0)
            if width > room and lines[-1]:
                lines.append("")
                room = whole
            lines[-1], room = (lines[-1] + " " * (position == 0) + piece).lstrip(), room - width
    return lines


def split(text: str, lines: int, size: float, inches: float, *, bold: bool = False) -> tuple[str, str]:
    """As much of the text as `wrap` puts in this many lines, and the rest. Call within `lettering`."""
    rest = text = " ".join(text.split())
    for line in wrap(text, size, inches, bold=bold)[:lines]:
        rest = rest.removeprefix(line).lstrip()
    return text[: len(text) - len(rest)].rstrip(), rest


def clipped(text: str, lines: int | None, size: float, inches: float, *, bold: bool = False) -> str:
    """The text, cut short if it takes more than this many lines: for a place that cannot grow."""
    head, rest = split(text, lines, size, inches, bold=bold) if lines else (text, "")
    return f"{head[:-2].rstrip()}…" if rest else text


def for_drawing(line: str) -> str:
    """A `legible` line as matplotlib needs it, which would take the line's direction from its first letter.

    In a PDF it also draws whatever follows a mark a space too far left. A hair space takes that shift instead.
    """
    if has_right_to_left(line):
        line = LEFT_TO_RIGHT + line.removeprefix(LEFT_TO_RIGHT)
    return line.replace(LEFT_TO_RIGHT, f"{LEFT_TO_RIGHT}\N{HAIR SPACE}")


def drawn_lines(text: str, size: float, inches: float, *, bold: bool = False, most: int | None = None) -> list[str]:
    """The text's lines `for_drawing`, and at `most` this many."""
    return list(map(for_drawing, wrap(clipped(text, most, size, inches, bold=bold), size, inches, bold=bold)))


def column_widths(rows: list[tuple[str, ...]], size: float, inches: float) -> list[float]:
    """Those of a table this wide at this font size. If it is tight, only the widest wrap. Call within `lettering`."""
    wanted = [max(map(text_width, column)) * size / 72 + _CELL_MARGINS for column in zip(*rows, strict=True)]
    # A text that will take many lines gives way more slowly, or it would end as narrow as its short neighbours.
    claims = [max(width / _ROOMY_COLUMN, 1) ** 0.3 for width in wanted]
    while sum(wanted) > inches:
        most = 0.98 * max(width / claim for width, claim in zip(wanted, claims, strict=True))
        wanted = [min(width, most * claim) for width, claim in zip(wanted, claims, strict=True)]
    return [width * inches / sum(wanted) for width in wanted]
