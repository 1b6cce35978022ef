"""One function and one typed result for each question. The command line and the pages only word the results.

A result is plain data, so it can come from another process. Its `fields()` are what `--json` prints.
"""
