"""Trying other series and settings: variants beside their original, and choosing among many candidates."""
