"""The models, by name."""

from ...data.errors import MonitorError, suggest
from ..family import Family

_ALL = (
    Family("switching", "Markov-switching factor model", "factor.SWITCHING"),
    Family("linear", "Linear factor model", "factor.LINEAR", gives_probability=False),
)
FAMILIES = {family.name: family for family in _ALL}


def family_named(name: str) -> Family:
    if name not in FAMILIES:
        raise MonitorError(f"There is no model '{name}'. {suggest(name, FAMILIES)}")
    return FAMILIES[name]
