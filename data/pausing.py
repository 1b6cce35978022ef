"""Points at which a long computation lets more urgent threads go first. Python's threads have no priorities."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import NamedTuple

from .scoping import scoped

Block = Callable[[], AbstractContextManager[None]]


class _Manners(NamedTuple):
    pause: Callable[[], None]
    of_helpers: Block


_MANNERS: ContextVar[_Manners | None] = ContextVar("manners", default=None)


def pausing(pause: Callable[[], None], of_helpers: Block) -> AbstractContextManager[None]:
    """Within the block, this thread calls `pause` at every `pause_point`, and its helpers work within `of_helpers`."""
    return scoped(_MANNERS, _Manners(pause, of_helpers))


def pause_point() -> None:
    """Call it every few milliseconds of work. Outside a server it does nothing."""
    if (manners := _MANNERS.get()) is not None:
        manners.pause()


def helping() -> Block:
    """The block within which other threads do this one's work, so that they pause too. Take it before starting them."""
    return nullcontext if (manners := _MANNERS.get()) is None else manners.of_helpers
