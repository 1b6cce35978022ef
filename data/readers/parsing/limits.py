"""How large a file may be. FRED-MD, among the largest in real use, is 0.7 MB with 100,000 cells and 126 series."""

from greenshoots.data.support.errors import MonitorError

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
ROWS = 1_000_000
CELLS = 10_000_000
SERIES = 5_000
KEYS = 100
OPENING_SECONDS = 60
OPENING_MEMORY_BYTES = 2_000_000_000


def check(name: str, count: int, limit: int, things: str) -> None:
    """Refuse the file `name` if its `count` of `things` is over the limit."""
    if count > limit:
        raise MonitorError(
            f"{name} has more than {limit:,} {things}, which is the limit. Keep only the series you need."
        )
