"""`switching`, the default: a pool of five-regime factor models whose factor is the economy's monthly growth."""
