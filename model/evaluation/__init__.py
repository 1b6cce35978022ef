"""Scores, tests and dating rules."""
