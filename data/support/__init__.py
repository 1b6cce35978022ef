"""Errors, folders, text files and arrays: nothing about economies."""
