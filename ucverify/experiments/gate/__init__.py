"""The regression gate: run a stored benchmark again, and say whether the solver got worse."""
