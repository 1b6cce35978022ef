"""`univariate`: the switching model on a single series."""
