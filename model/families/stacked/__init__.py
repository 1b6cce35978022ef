"""Koopman and Pacce's (2016) Bayesian factor model, with three months stacked in each quarter."""
