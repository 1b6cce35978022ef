"""What the data mean. The names here are the public Python interface; docs/python.md describes them."""

from ..data.errors import MonitorError
from .day import Day
from .evaluation.track_record import TrackRecord
from .family import Estimates
from .monitor import Monitor
from .news import News
from .phases import Call
from .replay import Replay
from .scenario import Response, Scenario

__all__ = [
    "Call",
    "Day",
    "Estimates",
    "Monitor",
    "MonitorError",
    "News",
    "Replay",
    "Response",
    "Scenario",
    "TrackRecord",
]
