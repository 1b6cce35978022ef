"""The catalogue's economies, and which one a user or a monitor means."""

import tomllib
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from greenshoots.data.monitor.definition import Definition
from greenshoots.data.store.creating import slug_of
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import aside

WEIGHT_MEASURE = "percent of world GDP at purchasing-power parity in 2023, approximate"


class Economy(BaseModel):
    """One entry of economies.toml, which explains the keys. `id` is also the name of its monitor."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    id: str
    name: str
    codes: tuple[str, str]
    aliases: tuple[str, ...] = ()
    region: str
    part_of: str | None = None  # the economy whose weight includes this one's
    weight: float  # see WEIGHT_MEASURE
    publishers: tuple[str, ...] = ()
    eurostat_code: str | None = None
    delays: dict[str, int] = {}
    series: dict[str, dict[str, Any]] = {}
    lacks: tuple[str, ...] = ()
    committee: str = ""
    chronology: tuple[tuple[str, str], ...] = ()
    dated_through: str | None = None

    def __hash__(self) -> int:
        return hash(self.id)

    @property
    def bundled(self) -> bool:
        """Whether its monitor comes with Greenshoots, so that adding it only refreshes it."""
        return not self.publishers

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that it may be called, codes included."""
        return (self.id, self.name, *self.aliases, *self.codes)


@cache
def economies() -> tuple[Economy, ...]:
    """Every economy of the catalogue, region by region."""
    tables = tomllib.loads(Path(__file__).with_name("economies.toml").read_text(encoding="utf-8"))
    return tuple(Economy(id=key, **table) for key, table in tables.items())


@cache
def _by_name() -> dict[str, Economy]:
    return {_plain(name): economy for economy in economies() for name in economy.names}


def _plain(text: str) -> str:
    return slug_of(text.replace(".", ""), " ")


def search(text: str) -> list[Economy]:
    """The economies that the text may mean, best first: by a whole name, the start of a word, or a near spelling."""
    typed, names = _plain(text), _by_name()
    found = [name for name in names if name.startswith(typed)] + [name for name in names if f" {typed}" in name]
    found = sorted(found, key=lambda name: name != typed) or get_close_matches(typed, names, cutoff=0.7)
    return list(dict.fromkeys(names[name] for name in found))


def find(text: str) -> Economy:
    """The economy with this name, alias or ISO code, whatever the case and accents. Otherwise a `MonitorError`."""
    if economy := _by_name().get(_plain(text)):
        return economy
    near = " or ".join(f"'{economy.id}'" for economy in search(text)[:3]) if _plain(text) else ""
    otherwise = aside("See them all with add --list, or make it from your files with new.", "Choose one from the list.")
    raise MonitorError(f"The catalogue has no economy '{text[:60]}'. ", f"Did you mean {near}?" if near else otherwise)


def economy_of(definition: Definition, folder: Path | None = None) -> Economy | None:
    """The economy that a monitor's name begins with, or else its folder's: "Korea, Rep." and `uk-releases` are two.

    A code counts only as the whole name, since "in", "no" and "can" are also words.
    """
    for text in (definition.name, folder.resolve().name if folder else ""):
        words = _plain(text).split()
        for size in range(len(words), 0, -1):
            start = " ".join(words[:size])
            economy = _by_name().get(start)
            if economy and (size == len(words) or start == economy.id or start.upper() not in economy.codes):
                return economy
    return None


def weight_of(definition: Definition, folder: Path | None = None) -> float | None:
    """The monitor's own `weight`, or else that of the economy it names. A simulation stands for no real economy."""
    if definition.weight is not None or definition.simulated:
        return definition.weight
    economy = economy_of(definition, folder)
    return economy.weight if economy else None
