"""Sentences for the user that keep their facts and their remedy as data, for each front end to word."""

from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import Literal, NamedTuple, Protocol, Self


class Part(NamedTuple):
    """A piece of a message: its `text` at a terminal, and what another front end needs to word it differently.

    | kind | name | value |
    | --- | --- | --- |
    | series | its label | its id |
    | file | its name, without the folders above it | |
    | option, command | such as `date_order` or `refresh` | what to set it to, if the message says |
    | aside | what to say in its place away from a terminal | |
    """

    kind: Literal["text", "series", "file", "option", "command", "aside"]
    text: str
    name: str = ""
    value: str = ""


class Labelled(Protocol):
    """A monitor's series, as far as a message needs it."""

    @property
    def id(self) -> str: ...  # noqa: D102

    @property
    def name(self) -> str: ...  # noqa: D102


Piece = str | Part | PurePath | Labelled | Exception


class Message(str):
    """A string in the command line's words, which remembers the `parts` that it was made of.

    Give a series, a path, a remedy, an error or another message as a piece of its own: inside an f-string it is only
    text. The parts survive `str` and pickling.
    """

    parts: tuple[Part, ...]

    def __new__(cls, *pieces: Piece) -> Self:
        """Join the pieces, with nothing between them."""
        parts = tuple(part for piece in pieces for part in _parts(piece))
        message = super().__new__(cls, "".join(part.text for part in parts))
        message.parts = parts
        return message

    def __str__(self) -> Self:
        return self  # so that `str(error)` keeps the parts

    @property
    def remedy(self) -> tuple[Part, ...]:
        """The options and commands that it advises."""
        return tuple(part for part in self.parts if part.kind in ("option", "command"))

    def edited(self, change: Callable[[str], str]) -> "Message":
        """The same with `change` made to the text of each part."""
        return Message(*(part._replace(text=change(part.text)) for part in self.parts))


def _parts(piece: Piece) -> tuple[Part, ...]:
    if isinstance(piece, str | Exception):
        text = str(piece)
        return text.parts if isinstance(text, Message) else (Part("text", text),)
    if isinstance(piece, Part):
        return (piece,)
    if isinstance(piece, PurePath):
        return (Part("file", str(piece), piece.name),)
    return (labelled(piece.id, piece.name),)


def labelled(series_id: str, label: str) -> Part:
    """A series: its id in quotation marks at a terminal, and its label elsewhere."""
    return Part("series", f"'{series_id}'", label, series_id)


def unquoted(series: Labelled) -> Part:
    """A series in a list, where its id stands bare."""
    return Part("series", series.id, series.name, series.id)


def option(name: str, value: str = "", *, of: str = "") -> Part:
    """The remedy of giving an option, perhaps with a value, and perhaps `of` another command."""
    return Part("option", f"{of} --{name.replace('_', '-')} {value}".strip(), name, value)


def either(name: str, *values: str) -> Message:
    """The remedy of giving an option one of several values."""
    return joined(" or ", (option(name, value) for value in values))


def command(name: str) -> Part:
    """The remedy of running a command."""
    return Part("command", name, name)


def aside(text: str, otherwise: str = "") -> Part:
    """Words that help only someone at a terminal, such as an option that no page has a control for."""
    return Part("aside", text, otherwise)


def at_line(path: PurePath, line: int) -> Message:
    """A line of one of the monitor's own files, which only someone at a terminal can open."""
    return Message(path, aside(f", line {line}"))


def joined(separator: str, pieces: Iterable[Piece]) -> Message:
    """`str.join` that keeps the parts."""
    return Message(*[each for piece in pieces for each in (separator, piece)][1:])
