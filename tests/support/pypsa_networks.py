"""Seeded small PyPSA networks that use all that we read, and PyPSA's own solver for them. This imports no ucverify."""

import logging
import warnings

import numpy as np
import pandas as pd
import pypsa

VERSION = tuple(int(part) for part in pypsa.__version__.split(".")[:2])
if VERSION >= (1, 0):
    pypsa.options.general.allow_network_requests = False  # or loading a file asks GitHub for the newest release
for name in ("pypsa", "linopy"):
    logging.getLogger(name).setLevel(logging.ERROR)


def solve(network, **options):
    """The optimum, or None if there is none."""
    exactly = {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9, "time_limit": 60, "output_flag": False}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _, condition = network.optimize(solver_name="highs", solver_options=exactly, **options)
    assert condition in ("optimal", "infeasible"), condition
    return network.objective if condition == "optimal" else None


def random_network(seed, *, systems=1, committable=True):
    """Separate systems in one network, since PyPSA takes seconds to build a model of any size.

    Shedding and dumping at every bus leave few without a solution. Without commitment, costs may be quadratic.
    """
    builder = _Builder(seed, committable)
    for prefix in ["", *"abcdefghijklmnopqrstuvwxyz"][:systems]:
        builder.add_system(prefix)
    return builder.finish()


class _Builder:
    def __init__(self, seed, committable):
        self.rng = np.random.default_rng([seed, 14])
        self.has_commitment = committable
        self.components = {}
        self.network = pypsa.Network()
        self.steps = int(self.rng.integers(4, 8))
        self.network.set_snapshots(pd.date_range("2030-01-01", periods=self.steps, freq="h"))
        if self.chance(0.6):
            for key in ("objective", "stores"):
                self.network.snapshot_weightings[key] = self.varying(0.5, 1.0, 2.0, 3.0)

    def add_system(self, prefix):
        self.prefix = prefix
        self.buses = [f"{prefix}{number}" for number in range(1, self.pick(1, 3, 4, 5) + 1)]
        self.add_grid()
        for number in range(self.rng.integers(2, 5)):
            self.add_thermal(str(number + 1))
        self.add_others()
        self.add_storage()

    def finish(self):
        add = self.network.add if VERSION >= (0, 31) else self.network.madd
        for kind, members in self.components.items():
            component = self.network.components[kind]
            defaults = component["defaults" if VERSION >= (1, 0) else "attrs"]["default"]
            static, series = {}, {}
            for key in dict.fromkeys(key for attributes in members.values() for key in attributes):
                default = defaults.get(key, np.nan)
                values = {name: attributes.get(key, default) for name, attributes in members.items()}
                series[key] = {name: value for name, value in values.items() if isinstance(value, pd.Series)}
                static[key] = [default if name in series[key] else value for name, value in values.items()]
            add(kind, list(members), **static)
            for key in filter(series.get, series):
                frame = pd.DataFrame(series[key]).rename_axis(columns="name" if VERSION >= (1, 0) else kind)
                getattr(self.network, component["list_name"] + "_t")[key] = frame
        return self.network

    def chance(self, share):
        return bool(self.rng.random() < share)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def varying(self, *choices, share=0.3):
        if not self.chance(share):
            return float(self.pick(*choices))
        return pd.Series(self.rng.choice(choices, self.steps), self.network.snapshots, dtype=float)

    def add(self, kind, name, *, is_needed=False, **attributes):
        if VERSION >= (1, 4) and not is_needed and self.chance(0.05):  # older releases often fail on one
            attributes["active"] = False
        name = name if name in self.buses else self.prefix + name
        given = {key: value for key, value in attributes.items() if value is not None}
        self.components.setdefault(kind, {})[name] = given

    def add_grid(self):
        carrier = self.pick("AC", "AC", "AC", "DC")
        for bus in self.buses:
            self.add("Bus", bus, v_nom=self.pick(110, 220), carrier=carrier, is_needed=True)
            self.add(
                "Load", bus, bus=bus, p_set=self.varying(20, 60, 130, 200, -30, share=0.9) / len(self.buses) ** 0.5
            )
        if len(self.buses) == 1:
            return
        tree = [(self.pick(*self.buses[:end]), self.buses[end]) for end in range(1, len(self.buses))]
        loops = [self.rng.choice(self.buses, 2, replace=False).tolist() for _ in range(self.pick(0, 1, 2, 3))]
        for number, (bus0, bus1) in enumerate(tree + loops):
            branch = {"bus0": bus0, "bus1": bus1, "s_nom": self.pick(40, 80, 150), "s_max_pu": self.varying(1, 0.7)}
            if self.chance(0.3):
                shift = self.pick(0, 0, 2, -3)
                angle = None if shift else self.pick(None, None, 3)
                windings = {"x": self.pick(0.1, 0.2), "r": 0.05, "tap_ratio": self.pick(1, 1.1), "phase_shift": shift}
                self.add("Transformer", str(number), **branch, **windings, v_ang_max=angle)
            else:
                ohms = {"x": self.pick(10, 25), "r": self.pick(1, 4)}
                self.add("Line", str(number), **branch, **ohms, v_ang_max=self.pick(None, None, 2))
        if self.chance(0.5):
            self.add(
                "Link",
                "1",
                bus0=self.buses[0],
                bus1=self.buses[-1],
                p_nom=40,
                p_min_pu=self.varying(0, -1, -0.5),
                efficiency=self.varying(1, 0.9),
                marginal_cost=self.varying(0, 2),
            )

    def add_thermal(self, name):
        sign = self.pick(1, 1, 1, 1, 0.5)
        size = self.pick(60, 100, 160) / sign
        ramps = {}
        if self.chance(0.7):
            ramps = {key: self.varying(np.nan, 0.2, 0.4, 1) for key in ("ramp_limit_up", "ramp_limit_down")}
            ramps["p_init"] = self.pick(None, None, 0, 0.4 * size, 0.9 * size)
        common = {"bus": self.pick(*self.buses), "sign": sign, "p_nom": size, **ramps}
        common["marginal_cost"] = self.varying(10, 25, 40, 60) * sign
        common["p_min_pu"] = self.pick(0, 0.1)
        if not self.has_commitment or self.chance(0.15):
            quadratic = 0 if self.has_commitment else self.varying(0, 0, 0.05)
            self.add("Generator", name, **common, marginal_cost_quadratic=quadratic)
            return
        self.add("Generator", name, **common | self.commitment(size, ramps))

    def commitment(self, size, ramps):
        """A unit that was on can stay on, and one that is forced off has no ramps in its way."""
        least = self.varying(0, 0.2, 0.4)
        is_free = not ramps and self.chance(0.7)
        history = {"up_time_before": self.pick(None, 0, 0, 3), "down_time_before": self.pick(None, None, 1, 5)}
        was_off = history["up_time_before"] == 0
        min_up = self.pick(0, 1, 2, 4) if was_off or not (is_free or history["down_time_before"]) else 1
        starts_safely = was_off or history["down_time_before"] is None
        return {
            "committable": True,
            "p_min_pu": least if was_off or not ramps else self.pick(0, 0.2),
            "p_max_pu": self.varying(1, 1, 0.8, 0.3, share=0.7) if was_off or is_free else None,
            "p_set": self.varying(np.nan, np.nan, np.nan, 0, share=1) if was_off and self.chance(0.2) else None,
            "p_init": ramps.get("p_init") if starts_safely else None,
            "stand_by_cost": self.varying(0, 100, 600),
            "start_up_cost": self.pick(0, 200, 1500),
            "shut_down_cost": self.pick(0, 0, 150),
            "min_up_time": min_up,
            "min_down_time": self.pick(0, 1, 2, 4),
            "ramp_limit_start_up": self.pick(None, None, 0.4, 0.7),
            "ramp_limit_shut_down": self.pick(None, None, 0.4, 0.7),
            **history,
        }

    def add_others(self):
        if self.chance(0.5):
            self.add(
                "Generator", "wind", bus=self.pick(*self.buses), p_nom=70, p_max_pu=self.varying(0, 0.4, 1, share=1)
            )
        if self.chance(0.3):
            price = self.varying(-5, 30, 70)
            self.add("Generator", "market", bus=self.pick(*self.buses), p_nom=30, p_min_pu=-1, marginal_cost=price)
        if self.chance(0.2):
            self.add("Load", "rooftops", bus=self.pick(*self.buses), p_set=self.varying(0, 15), sign=1)
        for bus in self.buses:
            size = self.pick(1e6, 1e9, np.inf)
            self.add(
                "Generator", f"{bus} load shedding", is_needed=True, bus=bus, p_nom=size, sign=1e-3, marginal_cost=0.3
            )
            self.add(
                "Generator", f"dump {bus}", is_needed=True, bus=bus, p_nom=500, sign=-1, marginal_cost=self.pick(5, 90)
            )

    def add_storage(self):
        for name in ("2", "lake")[: self.pick(0, 1, 1, 2)]:
            is_cyclic = self.chance(0.4)
            self.add(
                "StorageUnit",
                name,
                bus=self.pick(*self.buses),
                p_nom=30,
                p_min_pu=self.varying(-1, -0.5, 0),
                p_max_pu=self.varying(1, 0.6),
                max_hours=self.pick(1, 3),
                efficiency_store=self.varying(1, 0.9),
                efficiency_dispatch=self.varying(1, 0.8),
                standing_loss=self.varying(0, 0.05),
                inflow=self.varying(0, 0, 10, 60),
                marginal_cost=self.varying(0, 3),
                state_of_charge_initial=self.pick(0, 25),
                state_of_charge_set=self.varying(np.nan, np.nan, 0, share=0.8)
                if is_cyclic and self.chance(0.5)
                else None,
                cyclic_state_of_charge=is_cyclic,
            )
        if self.chance(0.35):
            self.add(
                "Store",
                "tank",
                bus=self.pick(*self.buses),
                e_nom=80,
                e_min_pu=self.varying(0, 0.2),
                e_max_pu=self.varying(1, 0.6),
                e_initial=self.pick(0, 50),
                e_cyclic=self.chance(0.4),
                standing_loss=self.varying(0, 0.1),
                marginal_cost=self.varying(0, 4),
            )
