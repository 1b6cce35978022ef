"""The one description of a chart, which pages, briefings and notebooks share, and its drawing with matplotlib."""
