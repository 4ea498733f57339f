"""DC power flow for the solvers. The checker finds the same flows by code of its own."""
