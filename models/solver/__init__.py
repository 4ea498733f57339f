"""Solving the model: its arrays, the HiGHS driver, and the search that closes the gap."""
