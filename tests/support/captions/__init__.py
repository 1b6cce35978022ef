"""Titles and headlines, read apart from the code that wrote them and set against their numbers."""
