"""Downloading from publishers, one to a file."""

from .refreshing import RefreshReport, SeriesReport, refresh

__all__ = ["RefreshReport", "SeriesReport", "refresh"]
