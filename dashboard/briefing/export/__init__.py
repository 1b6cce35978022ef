"""Chart descriptions turned into files."""
