"""Watching monitors: taking in new figures, finding what is worth telling, and telling it."""
