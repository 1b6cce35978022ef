"""The models, by name."""

from dataclasses import replace

from ...data.errors import MonitorError, suggest
from ..family import Family

_GREEN_SHOOTS = "Camacho, Pérez-Quirós and Poncela (2012)"
_NONLINEAR_SIGNALS = "Camacho, Pérez-Quirós and Poncela (2012), “Extracting nonlinear signals”"
_ALL = (
    Family("switching", "Markov-switching factor model", _GREEN_SHOOTS, "factor.SWITCHING"),
    Family(
        "linear", "Linear factor model", "Camacho and Pérez-Quirós (2010)", "factor.LINEAR", gives_probability=False
    ),
    Family("two-step", "Two-step model", _NONLINEAR_SIGNALS, "two_step.TWO_STEP"),
    Family(
        "univariate",
        "Single-indicator model",
        _NONLINEAR_SIGNALS,
        "one_series.UNIVARIATE",
        gives_gdp=False,
        options={"series": None},
    ),
)
FAMILIES = {family.name: family for family in _ALL}


def family_named(text: str) -> Family:
    """A name, perhaps with options: `univariate:series=payrolls`, `stacked:draws=50000,chains=2`."""
    name, _, settings = text.partition(":")
    if name not in FAMILIES:
        raise MonitorError(f"There is no model '{name}'. {suggest(name, FAMILIES)}")
    family, chosen = FAMILIES[name], {}
    for setting in filter(None, settings.split(",")):
        option, _, value = setting.partition("=")
        if option not in family.options:
            fix = suggest(option, family.options) if family.options else "It has none."
            raise MonitorError(f"The {name} model has no option '{option}'. {fix}")
        allowed = family.options[option]
        if isinstance(allowed, range) and not (value.isdecimal() and len(value) < 12 and int(value) in allowed):
            raise MonitorError(f"{option} cannot be '{value}'. Give a whole number from {allowed[0]} to {allowed[-1]}.")
        if isinstance(allowed, tuple) and value not in allowed:
            raise MonitorError(f"{option} cannot be '{value}'. {suggest(value, allowed)}")
        chosen[option] = value
    return replace(family, chosen=chosen)
