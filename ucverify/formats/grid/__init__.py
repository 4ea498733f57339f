"""Grids of cells, whatever file they came from, and what one cell or label says."""
