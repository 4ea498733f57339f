"""The words that the options take. This loads no NumPy, so that `--help` can list them at once."""

from typing import Literal

StartPricing = Literal["hot", "cold", "after_min_down"]
Ignorable = Literal[
    "ramps",
    "start_stop_limits",
    "min_up",
    "min_down",
    "must_run",
    "fixed_status",
    "p_min",
    "history",
    "start_cost",
    "stop_cost",
    "no_load_cost",
]
# What a reader of another tool's file can leave out, because the model has no such constraint.
UnmodelledConstraint = Literal[
    "outages",
    "interfaces",
    "security_constraints",
    "storage_rates",
    "global_constraints",
    "energy_limits",
    "angle_limits",
    "storage_set_points",
    "link_ramps",
    "network",
]
UnitOrder = Literal["largest", "smallest", "cheapest", "dearest", "reversed", "alphabetical"]
