"""Days saved as the moment of their local midnight in another time zone: 2021-12-31T23:00:00Z is 1 January."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import CellDate, Parsed
from greenshoots.data.notation.parts import Span
from greenshoots.data.notation.times import HOUR, TimeOfDay, time_of_day

from .grid import Place

_DAY = 24 * HOUR
_ZONE_STEP = HOUR // 4  # every time zone is a multiple of this from UTC
_FAR_EAST = 11 * HOUR  # New Zealand's summer midnight in UTC; an hour earlier is Hawaii's, on the day written
_AFTER_HOURS = 22 * HOUR  # markets have closed and offices have published
_MIDNIGHT = TimeOfDay(0, None)
_SATURDAY = 5


def local_days(
    cells: Mapping[Place, Cell], parsed: Mapping[Place, Parsed], notices: list[str], releases: bool = False
) -> dict[Place, CellDate]:
    """The days that are not the ones written. `releases` have true times of day more often than periods do."""
    timed = {cell: time for cell in set(cells.values()) if (time := time_of_day(cell)) and time.seconds}
    if not timed:
        return {}
    days = {
        cells[place]: found.day
        for place, found in parsed.items()
        if isinstance(found, CellDate) and found.span == Span.DAY
    }
    times = {cell: timed.get(cell, _MIDNIGHT) for cell in days}
    if len(days) > 3 and not _is_round(times[latest := max(days, key=days.__getitem__)]):
        del days[latest], times[latest]  # the moment of download
    moved = {cell: day + timedelta(days=_shift(times[cell])) for cell, day in days.items()}
    example = next((cell for cell in days if moved[cell] != days[cell]), None)
    # Old time zones were any number of seconds from UTC, but unlike true times of day they come again and again.
    odd = [time for time in times.values() if not _is_round(time)]
    if example is None or (odd and (releases or 4 * len(set(odd)) > len(odd))):
        return {}
    verdict = _are_midnights(days.values(), moved.values(), set(times.values()), releases)
    if verdict is None and not releases:
        notices.append(
            f"Times such as '{text(example)}' were taken as written. If they are midnight in another time zone, that "
            f"one means {moved[example]}: save the dates without their times."
        )
    if not verdict:
        return {}
    notices.append(
        f"Times such as '{text(example)}' were taken as midnight in another time zone, which makes that one "
        f"{moved[example]}. If they are true times of day, save the dates without them."
    )
    return {place: CellDate(Span.DAY, moved[cell]) for place, cell in cells.items() if cell in moved}


def _is_round(time: TimeOfDay) -> bool:
    """Whether this is the first second of a day in some time zone or, as 04:59:59 is, its last."""
    return not time.seconds % _ZONE_STEP or _ends_a_day(time.seconds)


def _ends_a_day(seconds: int) -> bool:
    return seconds % _ZONE_STEP == _ZONE_STEP - 1


def _shift(time: TimeOfDay) -> int:
    """How many days after the one written that day is."""
    return (time.seconds >= _FAR_EAST) - _ends_a_day(time.seconds)


def _are_midnights(
    written: Collection[date], moved: Collection[date], times: set[TimeOfDay], releases: bool
) -> bool | None:
    """Whether the moved days are the ones meant; None if the file cannot tell."""
    clock = {time.seconds for time in times}
    if all(time.offset and (time.seconds - time.offset) % _DAY == 0 for time in times):
        return True  # UTC's midnight, on a local clock
    in_utc = {time.offset for time in times if time.seconds} == {0} and clock != {_DAY // 2}  # noon is a convention
    is_late = all(seconds >= _AFTER_HOURS or not seconds for seconds in clock)
    # No closing time moves with the seasons on its own clock.
    is_foreign = in_utc or is_late or len(clock) > 1
    if all(day.day == 1 for day in moved):
        return is_foreign or None
    if any(seconds % _ZONE_STEP for seconds in clock):
        return all((day + timedelta(days=1)).day == 1 for day in moved) and is_foreign
    hours = [(seconds - _FAR_EAST) % _DAY for seconds in clock]
    if max(hours) - min(hours) > 2 * HOUR:
        return False  # more than summer time and a change of zone explain
    before, after = (sum(day.weekday() >= _SATURDAY for day in days) for days in (written, moved))
    if len({day.weekday() for day in written}) > 2 and bool(before) != bool(after):
        return bool(before)  # figures for working days
    if is_late and in_utc:
        return True
    if releases or len({(day.year, day.month) for day in written}) == len(written):
        return False  # with one date a month, the day matters little
    return (in_utc and bool(before or not after)) or None
