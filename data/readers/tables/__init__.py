"""Finding a table in a grid."""
