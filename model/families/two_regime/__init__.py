"""`two-regime`: the green-shoots paper's model, with the robust recipe that was the first release's default."""
