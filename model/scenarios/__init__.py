"""Figures that have not been published: naming them, judging them, and finding those that would matter."""
