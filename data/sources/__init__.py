"""Downloading from publishers."""
