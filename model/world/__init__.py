"""Many monitors on one day: a compact record of each, and the weakness index over them."""
