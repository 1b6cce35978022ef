"""Changing monitors safely: plan an import, write it, undo it, or make a new monitor."""

from .creating import create_monitor, saved_monitor_folder
from .importing import apply_import, last_import, undo_import
from .places import editable, in_use
from .planning import Plan, plan_import
from .suggesting import Suggestion, series_warnings, suggest_series

__all__ = [
    "Plan",
    "Suggestion",
    "apply_import",
    "create_monitor",
    "editable",
    "in_use",
    "last_import",
    "plan_import",
    "saved_monitor_folder",
    "series_warnings",
    "suggest_series",
    "undo_import",
]
