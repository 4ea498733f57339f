"""Solve a pglib-uc file with Egret's tight model on HiGHS, and print one JSON line. Run by bound_speed.py.

Usage: egret_peer.py FILE GAP THREADS SECONDS
"""

import json
import sys
import time

if __name__ == "__main__":
    began = time.monotonic()
    from egret.models.unit_commitment import create_tight_unit_commitment_model
    from egret.parsers.pglib_uc_parser import create_ModelData
    from pyomo.contrib.solver.solvers.highs import Highs

    path, gap, threads, limit = sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
    model = create_tight_unit_commitment_model(create_ModelData(path), network_constraints="copperplate_power_flow")
    # Egret's own solve function passes neither gap nor time limit to HiGHS.
    solver = Highs()
    solver.set_instance(model)
    result = solver.solve(
        model,
        rel_gap=gap,
        threads=threads,
        time_limit=max(limit - (time.monotonic() - began), 0.1),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    print(json.dumps({"upper_bound": result.incumbent_objective, "lower_bound": result.objective_bound}))
