"""Solve an Egret file with its tight model on HiGHS, and print one JSON line. Run by network_speed.py.

Usage: egret_network_peer.py FILE FORMULATION GAP THREADS SECONDS
"""

import json
import sys
import time

# The arguments of Egret's call, by the name of the network formulation. Its own default is the first.
FORMULATIONS = {
    "lazy-ptdf": {"network_constraints": "ptdf_power_flow"},
    "ptdf": {"network_constraints": "ptdf_power_flow", "ptdf_options": {"lazy": False}},
    "btheta": {"network_constraints": "btheta_power_flow"},
}


def register_highs(deadline: float) -> str:
    """Egret's lazy loop needs `warmstart` and `reset`, which Pyomo's HiGHS lacks, and a limit over all its rounds."""
    from pyomo.environ import SolverFactory

    class Highs(type(SolverFactory("highs"))):
        def solve(self, model, *, warmstart=False, **options):
            self.options["time_limit"] = max(deadline - time.monotonic(), 0.1)
            return super().solve(model, **options)

        def reset(self):
            pass

    SolverFactory.register("highs_for_egret")(Highs)
    return "highs_for_egret"


def main() -> None:
    began = time.monotonic()
    from egret.data.model_data import ModelData
    from egret.models.unit_commitment import solve_unit_commitment

    path, formulation, gap, threads, limit = sys.argv[1:]
    _, results = solve_unit_commitment(
        ModelData.read(path),
        register_highs(began + float(limit)),
        solver_tee=False,
        solver_options={"mip_rel_gap": float(gap), "threads": int(threads)},
        return_results=True,
        **FORMULATIONS[formulation],
    )
    print(json.dumps({"upper_bound": results.problem.upper_bound, "lower_bound": results.problem.lower_bound}))


if __name__ == "__main__":
    main()
