"""An economic and a financial cycle, the one a shifted copy of the other, estimated by Gibbs sampling."""
