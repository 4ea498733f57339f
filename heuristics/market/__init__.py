"""The search for prices on a whole power system, in plain NumPy: every part trades at its own bus's price."""
