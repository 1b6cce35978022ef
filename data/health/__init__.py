"""The health check: what is wrong with a monitor's series, and the settings that would mend it."""

from .activity import measured_instead
from .checking import check, findings_for, suggested_edits
from .findings import Edit, Finding, Mend, summary
from .mending import edited, edited_series, resetting

__all__ = [
    "Edit",
    "Finding",
    "Mend",
    "check",
    "edited",
    "edited_series",
    "findings_for",
    "measured_instead",
    "resetting",
    "suggested_edits",
    "summary",
]
