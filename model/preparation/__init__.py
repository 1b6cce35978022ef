"""From a day's figures to what a model is estimated on."""
