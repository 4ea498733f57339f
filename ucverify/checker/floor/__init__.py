"""The lower bound that prices give without a solver, and the cost above which it proves a case infeasible."""
