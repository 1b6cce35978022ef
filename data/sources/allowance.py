"""A publisher's limit on requests, counted on disk so that it holds across commands."""

import json
from collections.abc import Sequence
from time import time

from greenshoots.data.store.disk import explaining_failure, locked, replace_file
from greenshoots.data.support.folders import cache_folder

Limit = tuple[int, float]  # so many requests in so many seconds

_MARGIN = 1.02  # the publisher's clock starts when a request arrives


def book(name: str, limits: Sequence[Limit], patience: float) -> float:
    """Seconds until one more request is allowed. That moment is booked, unless it is more than `patience` away."""
    folder = cache_folder() / "requests"
    with explaining_failure(folder):
        folder.mkdir(parents=True, exist_ok=True)
    path, longest = folder / f"{name}.json", max(seconds for _, seconds in limits) * _MARGIN
    with locked(folder):
        now = time()
        try:
            booked = sorted(moment for moment in json.loads(path.read_bytes()) if abs(moment - now) < 2 * longest)
        except (OSError, ValueError, TypeError):
            booked = []
        free = max([now, *(booked[-most] + seconds * _MARGIN for most, seconds in limits if len(booked) >= most)])
        if free - now <= patience:
            replace_file(path, json.dumps([*booked, free]).encode())
    return free - now
