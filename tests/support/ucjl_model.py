"""UnitCommitment.jl's default model as a MILP of its own, straight from an instance's keys, and random instances.

It uses nothing of ucverify. It knows the keys that `random_instance` draws, and has exact flows and no outages.
"""

from collections import defaultdict

import highspy
import numpy as np

HUGE = 1e4


def solve(instance, commitment=None):
    """The objective and a solution in format 0.4, or None. `commitment` fixes each unit's status."""
    return _Model(instance, commitment).solve()


class _Model:
    def __init__(self, instance, commitment):
        parameters = instance["Parameters"]
        self.per_hour = 60 // parameters.get("Time step (min)", 60)
        self.steps = range(parameters["Time horizon (min)"] * self.per_hour // 60)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.zero = self.highs.addVariable(0, 0)
        self.objective = 1 * self.zero
        self.tables = defaultdict(lambda: defaultdict(list))
        self.net = {(bus, t): 1 * self.zero for bus in instance["Buses"] for t in self.steps}
        self.reserve = [1 * self.zero for _ in self.steps]
        for name, unit in instance["Generators"].items():
            if unit["Type"] == "Thermal":
                self.thermal(name, unit, commitment and commitment[name])
        for t in self.steps:
            self.others(instance, t)
            self.network(instance, t)
        for name, store in instance.get("Storage units", {}).items():
            self.storage(name, store)

    def variable(self, table, name, least=0.0, most=highspy.kHighsInf):
        variable = self.highs.addVariable(least, most)
        self.tables[table][name].append(variable)
        return variable

    def pay(self, table, name, cost):
        self.objective = self.objective + cost
        if table:
            self.tables[table][name].append(cost)

    def thermal(self, name, unit, fixed):
        add = self.highs.addConstr
        ramp_up, ramp_down, at_start, at_stop = (
            unit.get(f"{key} limit (MW)", HUGE) for key in ("Ramp up", "Ramp down", "Startup", "Shutdown")
        )
        history = unit["Initial status (h)"] * self.per_hour
        initial = unit["Initial power (MW)"]
        up_time, down_time = (unit.get(f"Minimum {key} (h)", 1) * self.per_hour for key in ("uptime", "downtime"))
        on, start, stop = ([self.highs.addBinary() for _ in self.steps] for _ in range(3))
        above, held = ([self.highs.addVariable() for _ in self.steps] for _ in range(2))
        mw = [[_at(point, t) for point in unit["Production cost curve (MW)"]] for t in self.steps]
        for t in self.steps:
            for status in (fixed and fixed[t], unit.get("Must run?") or None, _at(unit.get("Commitment status"), t)):
                if status is not None:
                    add(on[t] == int(status))
            add(on[t] - (on[t - 1] if t else int(history > 0)) == start[t] - stop[t])
            add(start[t] + stop[t] <= 1)
            add(sum(start[max(t - up_time + 1, 0) : t + 1]) <= on[t])
            add(sum(stop[max(t - down_time + 1, 0) : t + 1]) <= 1 - on[t])
            if t < (up_time if history > 0 else down_time) - abs(history):
                add(start[t] + stop[t] == 0)

            least, most = mw[t][0], mw[t][-1]
            dollars = [_at(point, t) for point in unit["Production cost curve ($)"]]
            segments = [self.highs.addVariable(0, width) for width in np.diff(mw[t])]
            slopes = (np.diff(dollars) / np.diff(mw[t])).tolist()
            add(above[t] == sum(segments, self.zero))
            cost = sum((slope * part for slope, part in zip(slopes, segments, strict=True)), dollars[0] * on[t])
            self.pay("Thermal production cost ($)", name, cost)
            self.pay("Startup cost ($)", name, self.start_cost(unit, t, start, stop, history))
            output = least * on[t] + above[t]
            self.tables["Is on"][name].append(on[t])
            self.tables["Thermal production (MW)"][name].append(output)
            self.net[unit["Bus"], t] += output
            self.reserve[t] += held[t]
            if not unit.get("Reserve eligibility"):
                add(held[t] == 0)

            add(above[t] + held[t] <= (most - least) * on[t] - max(0, most - at_start) * start[t])
            if t + 1 in self.steps:
                add(above[t] <= (most - least) * on[t] - max(0, most - at_stop) * stop[t + 1])
            if t == 0:
                if initial > at_stop:
                    add(stop[0] == 0)
                if history > 0:
                    add(least + above[0] + held[0] <= initial + ramp_up)
                    add(initial - least - above[0] <= ramp_down)
            elif least == mw[t - 1][0]:
                add(above[t] + held[t] - above[t - 1] <= ramp_up)
                add(above[t - 1] + held[t - 1] - above[t] <= ramp_down)
            else:
                before = mw[t - 1][0] * on[t - 1] + above[t - 1]
                add(output + held[t] - before <= ramp_up * on[t - 1] + at_start * start[t])
                add(before + held[t - 1] - output <= ramp_down * on[t] + at_stop * stop[t])

    def start_cost(self, unit, t, start, stop, history):
        delays = [hours * self.per_hour for hours in unit.get("Startup delays (h)", [1])]
        kinds = [self.highs.addVariable() for _ in delays]
        self.highs.addConstr(sum(kinds) == start[t])
        for kind, shortest, too_long in zip(kinds, delays, delays[1:], strict=False):
            stops = [stop[t - rest] for rest in range(shortest, too_long) if rest <= t]
            from_history = history < 0 and shortest <= t - history < too_long
            self.highs.addConstr(kind <= sum(stops, self.zero) + int(from_history))
        return sum(cost * kind for cost, kind in zip(unit.get("Startup costs ($)", [0]), kinds, strict=True))

    def others(self, instance, t):
        for name, bus in instance["Buses"].items():
            load = _at(bus["Load (MW)"], t)
            shed = self.variable("Load curtail (MW)", name, 0, max(load, 0))
            self.net[name, t] += shed - load
            self.pay(None, name, _at(instance["Parameters"].get("Power balance penalty ($/MW)", 1000), t) * shed)
        for name, unit in instance["Generators"].items():
            if unit["Type"] == "Profiled":
                limits = (_at(unit.get(f"{key} power (MW)", 0), t) for key in ("Minimum", "Maximum"))
                output = self.variable("Profiled production (MW)", name, *limits)
                self.net[unit["Bus"], t] += output
                self.pay("Profiled production cost ($)", name, _at(unit["Cost ($/MW)"], t) * output)
        for name, load in instance.get("Price-sensitive loads", {}).items():
            served = self.variable("Price-sensitive loads (MW)", name, 0, _at(load["Demand (MW)"], t))
            self.net[load["Bus"], t] -= served
            self.pay(None, name, -_at(load["Revenue ($/MW)"], t) * served)
        for name, reserve in instance.get("Reserves", {}).items():
            penalty = reserve.get("Shortfall penalty ($/MW)", -1)
            missing = self.variable("Spinning reserve shortfall (MW)", name, 0, HUGE if penalty >= 0 else 0)
            self.highs.addConstr(self.reserve[t] + missing >= _at(reserve["Amount (MW)"], t))
            self.pay(None, name, penalty * missing)

    def storage(self, name, store):
        level = store.get("Initial level (MWh)", 0)
        for t in self.steps:
            charge = self.variable("Storage charging rates (MW)", name)
            discharge = self.variable("Storage discharging rates (MW)", name)
            charging, discharging = self.highs.addBinary(), self.highs.addBinary()
            self.highs.addConstr(charge <= _at(store["Maximum charge rate (MW)"], t) * charging)
            self.highs.addConstr(discharge <= _at(store["Maximum discharge rate (MW)"], t) * discharging)
            if not _at(store.get("Allow simultaneous charging and discharging", True), t):
                self.highs.addConstr(charging + discharging <= 1)
            stored = store["Charge efficiency"] * charge - discharge / store["Discharge efficiency"]
            after = (1 - store["Loss factor"]) * level + stored / self.per_hour
            level = self.variable("Storage level (MWh)", name, 0, _at(store["Maximum level (MWh)"], t))
            self.highs.addConstr(level == after)
            self.net[store["Bus"], t] += discharge - charge
            self.pay("Storage charging cost ($)", name, store["Charge cost ($/MW)"] * charge)
            self.pay("Storage discharging cost ($)", name, store["Discharge cost ($/MW)"] * discharge)
        self.highs.addConstr(level >= store.get("Last period minimum level (MWh)", 0))

    def network(self, instance, t):
        angles = {bus: self.highs.addVariable(-HUGE, HUGE) for bus in instance["Buses"]}
        for name, line in instance.get("Transmission lines", {}).items():
            flow = line["Susceptance (S)"] * (angles[line["Source bus"]] - angles[line["Target bus"]])
            self.net[line["Source bus"], t] -= flow
            self.net[line["Target bus"], t] += flow
            overflow = self.variable("Line overflow (MW)", name)
            for signed in (flow, -1 * flow):
                self.highs.addConstr(signed <= _at(line.get("Normal flow limit (MW)", HUGE), t) + overflow)
            self.pay(None, name, _at(line.get("Flow limit penalty ($/MW)", 5000), t) * overflow)

    def solve(self):
        for balance in self.net.values():
            self.highs.addConstr(balance == 0)
        self.highs.minimize(self.objective)
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = {
            key: {name: [float(self.highs.val(entry)) for entry in row] for name, row in table.items()}
            for key, table in self.tables.items()
        }
        solution["Line overflow (MW)"] = {
            name: np.round(row, 5).tolist() for name, row in solution.get("Line overflow (MW)", {}).items()
        }
        return self.highs.getObjectiveValue(), solution


def _at(value, t):
    return value[t] if isinstance(value, list) else value


def random_instance(seed):
    """Three units, four steps, and one bus or a triangle. Some have what ucverify refuses."""
    rng = np.random.default_rng([seed, 14])

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def series(*choices):
        return [pick(*choices) for _ in range(4)] if rng.random() < 0.5 else pick(*choices)

    def some(chance, **keys):
        return {key: value for key, value in keys.items() if rng.random() < chance}

    buses = pick(["b1"], ["b1", "b2", "b3"])

    def thermal():
        least = pick(0, 20, 20, 30) if rng.random() < 0.85 else series(10, 20)
        price = pick(10, 20, 40)
        was_on = rng.random() < 0.5
        limits = {
            "Ramp up limit (MW)": pick(10, 30),
            "Ramp down limit (MW)": pick(10, 30),
            "Startup limit (MW)": pick(30, 70),
            "Shutdown limit (MW)": pick(25, 40, 70),
        }
        return {
            "Type": "Thermal",
            "Bus": pick(*buses),
            "Production cost curve (MW)": [least, 50, series(80, 80, 90)],
            "Production cost curve ($)": [series(31 * price, 40 * price), 50 * price, 120 * price],
            "Initial status (h)": pick(1, 2) if was_on else pick(-1, -2, -3),
            "Initial power (MW)": pick(15, 30, 35, 60, 95) if was_on else 0,
            "Reserve eligibility": pick([], ["r1"], ["r1"], ["r1"]),
            **pick({}, {"Startup delays (h)": [1, 2, 4], "Startup costs ($)": [50, 200, 500]}),
            **some(0.1 if isinstance(least, list) else 0.6, **limits),
            **some(0.3, **{"Minimum uptime (h)": 2, "Minimum downtime (h)": 2}),
            **pick(*[{}] * 8, {"Must run?": True}, {"Commitment status": [None, pick(True, False), None, None]}),
        }

    minutes = pick(60, 60, 30)
    wind = {"Minimum power (MW)": pick(0, 5), "Maximum power (MW)": series(5, 30), "Cost ($/MW)": series(-2, 15)}
    smelter = {"Bus": pick(*buses), "Demand (MW)": series(20, 60), "Revenue ($/MW)": series(5, 35)}
    store = {
        "Bus": pick(*buses),
        "Maximum level (MWh)": series(20, 40),
        "Initial level (MWh)": 15,
        "Last period minimum level (MWh)": pick(0, 12),
        "Maximum charge rate (MW)": series(10, 20),
        "Maximum discharge rate (MW)": 15,
        "Charge efficiency": 0.9,
        "Discharge efficiency": 0.8,
        "Loss factor": pick(0, 0.1),
        "Charge cost ($/MW)": pick(1, -30),
        "Discharge cost ($/MW)": 2,
        "Allow simultaneous charging and discharging": series(True, False),
    }
    lines = {
        f"l{number}": {
            "Source bus": bus,
            "Target bus": buses[number - 1],
            "Susceptance (S)": pick(5, 20),
            **some(0.7, **{"Normal flow limit (MW)": series(15, 40), "Flow limit penalty ($/MW)": series(7, 60)}),
        }
        for number, bus in enumerate(buses if len(buses) > 1 else [])
    }
    reserve = {"Type": "Spinning", "Amount (MW)": series(0, 15, 40)}
    return {
        "Parameters": {
            "Version": "0.4",
            "Time horizon (min)": 4 * minutes,
            "Time step (min)": minutes,
            "Power balance penalty ($/MW)": series(90, 1000),
        },
        "Buses": {bus: {"Load (MW)": series(*(mw / len(buses) for mw in (90, 120, 180)))} for bus in buses},
        "Generators": {
            **{name: thermal() for name in ("g1", "g2", "g3")},
            **some(0.5, wind={"Type": "Profiled", "Bus": pick(*buses), **wind}),
        },
        "Price-sensitive loads": some(0.5, g1=smelter),  # named like a unit
        "Storage units": some(0.4, battery=store),
        "Transmission lines": lines,
        "Reserves": {"r1": reserve | some(0.7, **{"Shortfall penalty ($/MW)": pick(8, 100)})},
    }
