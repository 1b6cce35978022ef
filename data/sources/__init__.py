"""Downloading from publishers, each in a file of its own."""

from .checking import SourceCheck, check_sources
from .refreshing import RefreshReport, SeriesReport, refresh

__all__ = ["RefreshReport", "SeriesReport", "SourceCheck", "check_sources", "refresh"]
