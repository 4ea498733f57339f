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
    exactly = {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9, "threads": 1, "output_flag": False}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _, condition = network.optimize(solver_options=exactly, **options)
    assert condition in ("optimal", "infeasible"), condition
    return network.objective if condition == "optimal" else None


def random_network(seed, *, committable=None):
    """Shedding and dumping at every bus leave few without a solution. Without commitment, costs may be quadratic."""
    return _Builder(seed, committable).network


class _Builder:
    def __init__(self, seed, committable):
        self.rng = rng = np.random.default_rng([seed, 14])
        self.network = pypsa.Network()
        self.steps = int(rng.integers(4, 9))
        self.network.set_snapshots(pd.date_range("2030-01-01", periods=self.steps, freq="h"))
        self.has_commitment = self.chance(0.8) if committable is None else committable
        if self.chance(0.5):
            for key in ("objective", "stores"):
                self.network.snapshot_weightings[key] = self.varying(0.5, 1.0, 2.0, 3.0)
        self.buses = [str(number) for number in range(1, self.pick(1, 3, 4, 5) + 1)]
        self.add_grid()
        for number in range(rng.integers(2, 5)):
            self.add_thermal(str(number + 1))
        self.add_others()
        self.add_storage()

    def chance(self, share):
        return bool(self.rng.random() < share)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def varying(self, *choices, share=0.3):
        if not self.chance(share):
            return float(self.pick(*choices))
        return pd.Series(self.rng.choice(choices, self.steps), self.network.snapshots, dtype=float)

    def add(self, kind, name, **attributes):
        if VERSION >= (0, 31) and kind != "Bus" and self.chance(0.04):
            attributes["active"] = False
        self.network.add(kind, name, **{key: value for key, value in attributes.items() if value is not None})

    def add_grid(self):
        carrier = self.pick("AC", "AC", "AC", "DC")
        for bus in self.buses:
            self.add("Bus", bus, v_nom=self.pick(110, 220), carrier=carrier)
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
        if not self.has_commitment or self.chance(0.15):
            quadratic = 0 if self.has_commitment else self.varying(0, 0, 0.05)
            self.add("Generator", name, **common, p_min_pu=self.pick(0, 0.1), marginal_cost_quadratic=quadratic)
            return
        self.add(
            "Generator",
            name,
            **common,
            committable=True,
            p_min_pu=self.varying(0, 0.2, 0.4),
            p_max_pu=self.varying(1, 1, 1, 1, 0.8, 0.3),
            p_set=self.varying(*[np.nan] * 12, 0, 0.4 * size, share=1) if self.chance(0.1) else None,
            stand_by_cost=self.varying(0, 100, 600),
            start_up_cost=self.pick(0, 200, 1500),
            shut_down_cost=self.pick(0, 0, 150),
            min_up_time=self.pick(0, 1, 2, 4),
            min_down_time=self.pick(0, 1, 2, 4),
            up_time_before=self.pick(None, 0, 0, 3),
            down_time_before=self.pick(None, None, 1, 5),
            ramp_limit_start_up=self.pick(None, None, 0.4, 0.7),
            ramp_limit_shut_down=self.pick(None, None, 0.4, 0.7),
        )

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
            self.network.add("Generator", f"{bus} load shedding", bus=bus, p_nom=size, sign=1e-3, marginal_cost=0.3)
            self.network.add("Generator", f"dump {bus}", bus=bus, p_nom=500, sign=-1, marginal_cost=self.pick(5, 90))

    def add_storage(self):
        for name in ("2", "lake")[: self.pick(0, 1, 1, 2)]:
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
                state_of_charge_set=self.varying(*[np.nan] * 5, 10, share=1) if self.chance(0.15) else None,
                cyclic_state_of_charge=self.chance(0.4),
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
