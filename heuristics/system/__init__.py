"""What lets the one-bus searches work on a whole power system, in plain NumPy."""
