"""Results turned into chart descriptions, and their rendering for the screen."""
