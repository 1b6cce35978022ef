"""`linear`: the same factor model with an autoregression in place of regimes."""
