"""How people and publishers write one date or one number, in any file."""
