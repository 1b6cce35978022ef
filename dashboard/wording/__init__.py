"""Numbers, dates and findings as a briefing would write them."""
