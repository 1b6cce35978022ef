"""Settings that hold for one block of one thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Value = TypeVar("Value")


@contextmanager
def scoped(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    """Give a context variable this value within the block. Python 3.14's tokens can do it themselves."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
