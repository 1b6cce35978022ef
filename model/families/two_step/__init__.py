"""`two-step`: a linear factor first, then Hamilton's switching model on it."""
