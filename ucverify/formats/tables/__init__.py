"""Grids to tables: where they lie, which lines are labels, and which label is which unit."""
