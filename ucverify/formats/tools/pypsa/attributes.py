"""Every attribute that PyPSA defines: it is read, or refused once it is set, or cannot move the optimum."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf, nan
from typing import NamedTuple, TypeAlias

Default: TypeAlias = float | bool | str


class Unmodelled(NamedTuple):
    """An attribute that must keep its default."""

    default: Default
    what: str
    advice: str = ""


@dataclass(frozen=True)
class Kind:
    """One kind of component.

    Attributes:
        title: PyPSA's name for one of them.
        read: The attributes that are read, with the default that a file leaves out.
        refused: Those that the model lacks.
        idle: Those that no optimum depends on while no capacity is extendable, and the results that we recompute.
    """

    title: str
    read: Mapping[str, Default]
    refused: Mapping[str, Unmodelled] = field(default_factory=dict)
    idle: tuple[str, ...] = ()

    def default(self, key: str) -> Default:
        return self.refused[key].default if key in self.refused else self.read[key]

    def is_idle(self, key: str) -> bool:
        if key in self.read or key in self.refused:
            return False
        return key in self.idle or key in _IDLE_ANYWHERE or bool(_IDLE_PATTERN.fullmatch(key))

    def defines(self, key: str) -> bool:
        return key in self.read or key in self.refused or self.is_idle(key)


_LABELS = ("type", "carrier", "sub_network", "length", "terrain_factor", "build_year", "lifetime")
_INVESTMENT = ("capital_cost", "overnight_cost", "discount_rate", "fom_cost")
_AC_POWER_FLOW = ("control", "q_set", "q", "q0", "q1", "g", "b", "g_pu", "b_pu")
_MAINTENANCE = ("maintenance", "maintenance_start", "maintenance_duration", "maintenance_pu", "maintenance_events")
_IDLE_ANYWHERE = frozenset((*_LABELS, *_INVESTMENT, *_AC_POWER_FLOW, *_MAINTENANCE))
# Duals, optimised copies, the limits of extendable capacity, and what matters only with investment periods.
_IDLE_PATTERN = re.compile(r"mu_.*|.*_opt|[pse]_nom_(min|max|set|mod)|nom_(min|max)_.*|.*_per_period")

FURTHER_PORT = re.compile(r"(bus|efficiency|p|delay|cyclic_delay)([2-9]|[1-9]\d+)")

_EXTENDABLE = Unmodelled(False, "extendable capacity", "call n.optimize.fix_optimal_capacities() and solve again")
_MAINTAINABLE = Unmodelled(False, "maintenance scheduling")
_COMMITMENT_DATA = {
    "start_up_cost": 0.0,
    "shut_down_cost": 0.0,
    "stand_by_cost": 0.0,
    "min_up_time": 0.0,
    "min_down_time": 0.0,
    "status": 1.0,
    "start_up": 1.0,
    "shut_down": 1.0,
}
_DISPATCH = {
    "active": True,
    "p_nom": 0.0,
    "p_min_pu": 0.0,
    "p_max_pu": 1.0,
    "p_set": nan,
    "marginal_cost": 0.0,
    "p": 0.0,
}
_RAMPS = {
    "ramp_limit_up": nan,
    "ramp_limit_down": nan,
    "ramp_limit_start_up": nan,
    "ramp_limit_shut_down": nan,
    "p_init": nan,
    "up_time_before": 1.0,
    "down_time_before": 0.0,
}
_BRANCH: dict[str, Default] = {
    "active": True,
    "bus0": "",
    "bus1": "",
    "type": "",
    "x": 0.0,
    "r": 0.0,
    "s_nom": 0.0,
    "s_max_pu": 1.0,
    "v_ang_max": inf,
    "x_pu_eff": 0.0,  # only as a sign that PyPSA has applied the type
}
_BRANCH_REFUSED = {"s_nom_extendable": _EXTENDABLE, "loss": Unmodelled(0.0, "transmission losses")}
_BRANCH_IDLE = ("p0", "p1", "x_pu", "r_pu", "r_pu_eff", "v_nom", "v_ang_min")
_STORAGE_REFUSED = {
    "sign": Unmodelled(1.0, "storage whose sign is not 1"),
    "marginal_cost_quadratic": Unmodelled(0.0, "quadratic costs of storage"),
    "marginal_cost_storage": Unmodelled(0.0, "a cost on the level of storage"),
}

KINDS = {
    "buses": Kind(
        "Bus",
        read={"v_nom": 1.0, "carrier": "AC"},
        idle=(
            *("x", "y", "unit", "location", "generator", "v_mag_pu_set", "v_mag_pu_min", "v_mag_pu_max"),
            *("p", "v_mag_pu", "v_ang", "marginal_price"),
        ),
    ),
    "loads": Kind("Load", read={"active": True, "bus": "", "p_set": 0.0, "sign": -1.0}, idle=("p",)),
    "generators": Kind(
        "Generator",
        read={
            **_DISPATCH,
            **_COMMITMENT_DATA,
            **_RAMPS,
            "bus": "",
            "carrier": "",
            "sign": 1.0,
            "committable": False,
            "p_nom_mod": 0.0,
            "marginal_cost_quadratic": 0.0,
            "e_sum_min": -inf,
            "e_sum_max": inf,
        },
        refused={"p_nom_extendable": _EXTENDABLE, "maintainable": _MAINTAINABLE},
        idle=("efficiency", "weight"),  # only global constraints use the efficiency
    ),
    "links": Kind(
        "Link",
        read={**_DISPATCH, **_RAMPS, "bus0": "", "bus1": "", "efficiency": 1.0, "p0": 0.0},
        refused={
            "p_nom_extendable": _EXTENDABLE,
            "maintainable": _MAINTAINABLE,
            "committable": Unmodelled(False, "committable links"),
            "marginal_cost_quadratic": Unmodelled(0.0, "quadratic costs of links"),
            "delay": Unmodelled(0.0, "delayed links"),
        },
        idle=(*_COMMITMENT_DATA, "cyclic_delay", "p1"),
    ),
    "storage_units": Kind(
        "StorageUnit",
        read={
            **_DISPATCH,
            "bus": "",
            "p_min_pu": -1.0,
            "max_hours": 1.0,
            "efficiency_store": 1.0,
            "efficiency_dispatch": 1.0,
            "standing_loss": 0.0,
            "inflow": 0.0,
            "spill_cost": 0.0,
            "state_of_charge_initial": 0.0,
            "cyclic_state_of_charge": False,
            "state_of_charge_set": nan,
            "p_dispatch_set": nan,
            "p_store_set": nan,
            "p_dispatch": 0.0,
            "p_store": 0.0,
            "spill": 0.0,
            "state_of_charge": nan,
        },
        refused={"p_nom_extendable": _EXTENDABLE, **_STORAGE_REFUSED},
    ),
    "stores": Kind(
        "Store",
        read={
            "active": True,
            "bus": "",
            "e_nom": 0.0,
            "e_min_pu": 0.0,
            "e_max_pu": 1.0,
            "e_initial": 0.0,
            "e_cyclic": False,
            "e_set": nan,
            "p_set": nan,
            "standing_loss": 0.0,
            "marginal_cost": 0.0,
            "p": 0.0,
        },
        refused={"e_nom_extendable": _EXTENDABLE, **_STORAGE_REFUSED},
        idle=("e",),
    ),
    "lines": Kind(
        "Line",
        read={**_BRANCH, "carrier": "", "length": 0.0, "num_parallel": 1.0},
        refused=_BRANCH_REFUSED,
        idle=_BRANCH_IDLE,
    ),
    "transformers": Kind(
        "Transformer",
        read={**_BRANCH, "tap_ratio": 1.0, "phase_shift": 0.0, "phase_shift_min": 0.0, "phase_shift_max": 0.0},
        refused=_BRANCH_REFUSED,
        idle=(*_BRANCH_IDLE, "model", "num_parallel", "tap_side", "tap_position"),
    ),
    "line_types": Kind(
        "LineType",
        read={"x_per_length": 0.0, "r_per_length": 0.0},
        idle=("f_nom", "c_per_length", "i_nom", "mounting", "cross_section", "references"),
    ),
}

# Of these only the names matter: one that is active is refused, or can be set aside.
PROCESSES = "processes"
GLOBAL_CONSTRAINTS = "global_constraints"
KINDS[PROCESSES] = Kind("Process", read={"active": True})
KINDS[GLOBAL_CONSTRAINTS] = Kind("GlobalConstraint", read={})

# Investment periods are refused by the snapshots that they index; older releases save an empty table of them.
IDLE_KINDS = frozenset(
    {"carriers", "shapes", "shunt_impedances", "sub_networks", "transformer_types", "investment_periods"}
)


WEIGHTS = ("objective", "stores", "generators", "weightings")  # the last is an old name for all three
SNAPSHOT_COLUMNS = ("snapshot", "name", *WEIGHTS)
NETWORK_ATTRIBUTES = (
    *("name", "pypsa_version", "srid", "now", "_multi_invest", "_linearized_uc", "_committable_big_m"),
    *("_objective", "objective", "_objective_constant", "objective_constant"),
)


def is_needed(kind: str, key: str) -> bool:
    """Whether a reader should load a series. Most of a solved network is results that we never look at."""
    return kind not in IDLE_KINDS and not (kind in KINDS and KINDS[kind].is_idle(key))
