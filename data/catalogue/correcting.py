"""Monitors that `add` made from an entry which has since been corrected: telling of that, and mending them."""

import re
import tomllib
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from greenshoots.data.monitor.definition import Definition, Series, read_definition
from greenshoots.data.store import journal
from greenshoots.data.store.disk import locked
from greenshoots.data.store.settings import check_still_opens, rewritten
from greenshoots.data.store.stored_rows import read_stored_rows
from greenshoots.data.support.folders import DEFINITION_FILE, saved_folder
from greenshoots.data.support.messages import Message, aside
from greenshoots.data.support.text import read_text

from .definitions import definition_of
from .entries import Economy, find

_STAMP = re.compile(r"^# From the catalogue, edition (\d+)\.\s*", re.MULTILINE)
_DATES = ("chronology", "dated_from", "dated_through")


class Outdated(NamedTuple):
    """What to tell the owner of such a monitor, and whether its result is wrong meanwhile."""

    notice: str
    misleads: bool


@cache
def _corrections() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("corrections.toml").read_text(encoding="utf-8"))


def stamp() -> str:
    """The line that says a monitor.toml needs no correction so far. It is a comment, so every version reads it."""
    return f"# From the catalogue, edition {max(one['edition'] for one in _corrections().values())}.\n"


def outdated(folder: Path) -> Outdated | None:
    """None unless `correct` would change the monitor."""
    if not (found := _pending(folder)):
        return None
    economy, before, after = found
    correction, own = _corrections()[economy.id], {one.id: one for one in before.series}
    misread = any(name in own and own[name].transform != after[name].transform for name in correction.get("resets", ()))
    notice = Message(
        f"This monitor was made before the catalogue's {economy.name} was corrected: {correction['fault']}. ",
        aside(f"Run add {economy.id}", f"Add {economy.name} again on the World page"),
        ", which mends it and keeps your figures and settings.",
    )
    return Outdated(notice, misread and correction.get("misleads", False))


def correct(folder: Path) -> str | None:
    """Bring the monitor's settings up to its entry, as a change that can be undone, and say so; None if none."""
    if not _pending(folder):
        return None
    path = folder / DEFINITION_FILE
    with locked(folder):
        if not (found := _pending(folder)):  # another writer has come first
            return None
        economy, before, after = found
        check_still_opens(folder, after)
        document = tomlkit.parse(rewritten(_STAMP.sub("", read_text(path)), before, after))
        if before.chronology != after.chronology:
            document.update(after.model_dump(include=set(_DATES)))
        content = (stamp() + tomlkit.dumps(document)).encode()
        journal.commit([journal.Write(path, content)], "correction from the catalogue")
    return f"The settings now follow the catalogue's corrected {economy.name}."


def _pending(folder: Path) -> tuple[Economy, Definition, Definition] | None:
    """The monitor's economy, and its definition before and after the correction, if those differ."""
    folder = folder.resolve()
    if folder.name not in _corrections() or folder.parent != saved_folder().resolve():
        return None
    economy, correction = find(folder.name), _corrections()[folder.name]
    before, stamped = read_definition(folder / DEFINITION_FILE), _STAMP.search(read_text(folder / DEFINITION_FILE))
    is_from_add = any(one.optional and f"/{economy.codes[1]}." in (one.source or "") for one in before.series)
    if not is_from_add or (stamped and int(stamped[1]) >= correction["edition"]):
        return None
    after = _corrected(before, economy, correction, read_stored_rows(folder).all_rows.series())
    return None if after == before else (economy, before, after)


def _corrected(mine: Definition, economy: Economy, correction: dict[str, Any], filled: Collection[str]) -> Definition:
    theirs, series = definition_of(economy), {one.id: one for one in mine.series}
    for name in series.keys() & correction.get("resets", ()):
        series[name] = _reset(series[name], theirs[name], economy.series[name].keys() - {"sources"})
    added = {name: theirs[name] for name in correction.get("adds", ()) if name not in filled}
    keys: dict[str, Any] = {"series": list((series | added).values())}
    if mine.target is None and theirs.target in added:
        keys["target"] = theirs.target
    if mine.chronology is None:
        keys |= theirs.model_dump(include=set(_DATES))
    return mine.model_copy(update=keys)


def _reset(mine: Series, theirs: Series, keys: Collection[str]) -> Series:
    """A series that the user has mended, or takes from elsewhere, is hers. One without an archive still has none."""
    if mine.reshaped or mine.transform != "growth" or not (mine.source or "").startswith("oecd:"):
        return mine
    update = {key: getattr(theirs, key) for key in keys} | {
        "accepted": tuple(sorted({*mine.accepted, *theirs.accepted}))
    }
    if mine.source != theirs.source and "REVISIONS" in (mine.source or ""):
        update |= {"source": theirs.source, "latest_source": theirs.latest_source}
    return mine.model_copy(update=update)
