"""A model followed day by day: refits, replay, phases, news and scenarios."""
