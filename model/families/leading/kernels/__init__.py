"""Compiled loops of the leading-indicator model."""
