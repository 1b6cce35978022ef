"""What the data mean. The names here are the public Python interface; docs/reference/python.md has them."""

from greenshoots.data.support.errors import MonitorError

from . import notebook  # noqa: F401 - registers how results show themselves
from .evaluation.track_record import TrackRecord
from .interface.family import Estimates
from .monitor import Monitor
from .real_time.day import Day
from .real_time.explanation import Explanation
from .real_time.news import News
from .real_time.nowcast_path import NowcastPath
from .real_time.phases import Call
from .real_time.replay import Replay
from .real_time.scenario import Scenario
from .scenarios.likelihood import Likelihood
from .scenarios.responses import Response, ResponseMap
from .variants.comparison import Comparison

__all__ = [
    "Call",
    "Comparison",
    "Day",
    "Estimates",
    "Explanation",
    "Likelihood",
    "Monitor",
    "MonitorError",
    "News",
    "NowcastPath",
    "Replay",
    "Response",
    "ResponseMap",
    "Scenario",
    "TrackRecord",
]
