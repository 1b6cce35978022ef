"""When recessions began and ended."""
