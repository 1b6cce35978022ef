"""The compiled loops of the stacked model."""
