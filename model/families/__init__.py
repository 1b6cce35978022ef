"""The models, by name."""

from dataclasses import replace

from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.model.interface.family import Family

MAIN_MODEL = "switching"  # the default, and the one by which indicators are judged
GDP_BENCHMARK_MODEL = "linear"
ONE_SERIES_MODEL = "univariate"

_GREEN_SHOOTS = "Camacho, Pérez-Quirós and Poncela (2012)"
_NONLINEAR_SIGNALS = "Camacho, Pérez-Quirós and Poncela (2012), “Extracting nonlinear signals”"
_ALL = (
    Family(
        MAIN_MODEL,
        "Markov-switching factor model",
        _GREEN_SHOOTS,
        outlook_roles=("financial", "leading"),
        anchored=True,
        reads_spans=True,
    ),
    Family("two-regime", "Two-regime factor model", _GREEN_SHOOTS),
    Family(
        GDP_BENCHMARK_MODEL,
        "Linear factor model",
        "Camacho and Pérez-Quirós (2010)",
        gives_probability=False,
        is_gdp_benchmark=True,
    ),
    Family("two-step", "Two-step model", _NONLINEAR_SIGNALS),
    Family(
        ONE_SERIES_MODEL,
        "Single-indicator model",
        _NONLINEAR_SIGNALS,
        gives_gdp=False,
        reads_one_series=True,
        options={"series": None},
    ),
    Family(
        "stacked",
        "Bayesian stacked model",
        "Koopman and Pacce (2016)",
        slow=True,
        options={
            "draws": range(100, 200_001),
            "chains": range(1, 9),
            "seed": range(2**32),
            "switching": ("mean", "intercept"),
            "gdp": ("yes", "no"),
            "quarter": ("sum", "triangle"),
            "lagged": None,
            "regimes": ("exact", "shortcut"),
            "factor": ("exact", "shortcut"),
        },
    ),
    Family(
        "two-cycle",
        "Economic and financial cycles",
        "Çakmaklı, Demircan and Altug (2019)",
        roles=("hard", "soft", "financial"),
        slow=True,
        options={
            "draws": range(40, 200_001),
            "chains": range(1, 9),
            "seed": range(2**32),
            "cycles": ("shifted", "single-shift", "synchronised", "independent", "compare"),
            "stocks": None,
        },
    ),
    Family(
        "leading",
        "Leading-indicator model",
        "Eklund (2007)",
        roles=("hard", "soft", "financial", "leading"),
        gives_gdp=False,
        caution="A tendency, not a probability: it ranks each month against history, and averages near one half.",
        options={
            "bootstrap": ("normal", "simple", "blocks"),
            "lags": range(1, 13),
            "significance": range(1, 101),
            "seed": range(2**32),
        },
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
