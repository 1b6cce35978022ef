"""The models, by name."""

from ...data.errors import MonitorError, suggest
from ..family import Family

_GREEN_SHOOTS = "Camacho, Pérez-Quirós and Poncela (2012)"
_ALL = (
    Family("switching", "Markov-switching factor model", _GREEN_SHOOTS, "factor.SWITCHING"),
    Family(
        "linear", "Linear factor model", "Camacho and Pérez-Quirós (2010)", "factor.LINEAR", gives_probability=False
    ),
)
FAMILIES = {family.name: family for family in _ALL}


def family_named(name: str) -> Family:
    if name not in FAMILIES:
        raise MonitorError(f"There is no model '{name}'. {suggest(name, FAMILIES)}")
    return FAMILIES[name]
