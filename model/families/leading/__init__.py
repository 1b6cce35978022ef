"""The leading-indicator model of Eklund (2007)."""
