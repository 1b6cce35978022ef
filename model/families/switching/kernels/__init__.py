"""The switching model's compiled loops."""
