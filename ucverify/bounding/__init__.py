"""A bounding run: its child processes, the best that they have found, gaps, and stored references."""
