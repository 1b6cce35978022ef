"""The briefing: what it says, and its files."""
