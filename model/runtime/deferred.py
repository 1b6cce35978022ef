"""A dataclass field whose table is labelled only when it is read."""

from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Deferred(Generic[Value]):
    """A field that takes its value, or a function that will make it. A `partial` keeps the result fit for pickling.

    pandas takes longer to build a small table than the filter takes to fill it, and most callers read few of them.
    """

    def __init__(self, default: Callable[[], Value]) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Value | Callable[[], Value]) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:  # this is how a dataclass asks for a field's default
            return self._default  # type: ignore[return-value]
        if callable(held := vars(instance)[self._name]):
            held = vars(instance)[self._name] = held()
        value: Value = held
        return value
