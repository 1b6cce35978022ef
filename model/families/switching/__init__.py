"""`switching`: the main model, one factor whose mean follows the regime."""
