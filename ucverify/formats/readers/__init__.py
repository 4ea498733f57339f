"""Bytes to grids: text, markup, workbooks and arrays."""
