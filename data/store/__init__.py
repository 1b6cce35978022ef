"""Changing monitors safely: plan an import, write it, undo it, change settings, or make a new monitor."""

from .creating import create_monitor, saved_monitor_folder
from .importing import apply_import
from .places import editable, in_use
from .planning import Plan, plan_import
from .settings import change_settings
from .suggesting import Suggestion, suggest_series
from .undoing import last_import, undo_import

__all__ = [
    "Plan",
    "Suggestion",
    "apply_import",
    "change_settings",
    "create_monitor",
    "editable",
    "in_use",
    "last_import",
    "plan_import",
    "saved_monitor_folder",
    "suggest_series",
    "undo_import",
]
