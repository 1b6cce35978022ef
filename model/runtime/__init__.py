"""Keeping results, and reporting on slow work."""
