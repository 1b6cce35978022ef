"""Every model, with options that keep the slow ones short."""

from greenshoots.model.families import FAMILIES

_SHORT = {}

QUICK_MODELS = [name + _SHORT.get(name, "") for name in FAMILIES]
