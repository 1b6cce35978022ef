"""One publisher or shape of table per module."""
