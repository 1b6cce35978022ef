"""Styles, scripts and fonts that the dashboard serves."""
