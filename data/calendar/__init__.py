"""Months, quarters and days, and the rules for the day of a release."""
