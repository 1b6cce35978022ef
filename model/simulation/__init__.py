"""Data drawn from the papers' models."""
