"""The models, by name."""

from ...data.errors import MonitorError, suggest
from ..family import Family
from .factor import LINEAR, SWITCHING

FAMILIES: dict[str, Family] = {family.name: family for family in (SWITCHING, LINEAR)}


def family_named(name: str) -> Family:
    if name not in FAMILIES:
        raise MonitorError(f"There is no model '{name}'. {suggest(name, FAMILIES)}")
    return FAMILIES[name]
