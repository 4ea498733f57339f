"""The MILP as a Pyomo model: a file for each family of constraints, and the groups and tangents behind them."""
