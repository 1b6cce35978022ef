"""Results in a notebook. Importing this registers a summary and a plot for each kind."""

from . import plots, summaries

__all__ = ["plots", "summaries"]
