"""Loops of the two-cycle model: its sampler, its filter and its smoother."""
