"""The one error a user's mistake raises."""

from collections.abc import Iterable
from difflib import get_close_matches

from .messages import Message, Piece


class MonitorError(ValueError):
    """A mistake in a monitor or a request: a malformed file, an unknown series, a day before the data.

    It is a `ValueError`. Its message names the cause and the fix, and can be shown to a user as it is; the command
    line prints it and exits with status 2. It takes the pieces of a `Message`.
    """

    def __init__(self, *pieces: Piece) -> None:
        super().__init__(Message(*pieces))

    @property
    def message(self) -> Message:
        """Its words, with the series, files and remedies in them as data."""
        return Message(self)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or all of them."""
    choices = list(known)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(choices)}."
