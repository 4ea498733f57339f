"""Textbook methods other than swarms, to compare with."""
