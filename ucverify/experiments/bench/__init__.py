"""A benchmark: its plan, its run, its results and the folder that stores them."""
