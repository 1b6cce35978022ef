"""The one-factor state space behind the `switching` model and its relatives."""
