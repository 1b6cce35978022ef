"""Every model, with options that keep the slow ones short."""

from greenshoots.model.families import FAMILIES

_SHORT = {"two-cycle": ":draws=100,chains=1", "stacked": ":draws=400,chains=2"}

QUICK_MODELS = [name + _SHORT.get(name, "") for name in FAMILIES]

# What some charts need to be told before they can be drawn.
CHART_OPTIONS = {
    "indicator": {"item": "jobs"},
    "curve": {"item": "Information gain from one more indicator"},
    "worth": {"item": "Information gain from one more indicator"},
    "cycles": {"item": "probabilities", "model": "two-cycle" + _SHORT.get("two-cycle", "")},
}
