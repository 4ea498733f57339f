"""The inputs of the recording and of the tests. Changing one means recording again, with the release."""

from dataclasses import replace

from ucverify import Case, Piecewise, Quadratic, Renewable, Schedule, Start, Unit, load_case

BUNDLED = [f"kazarlis{size}{suffix}" for size in (10, 20, 40, 60, 80, 100, 1000) for suffix in ("", "-tcold")]
METHODS = ("bcso", "bpso", "blpso", "nbpso", "qbpso", "ga", "sa", "bde", "random", "memetic")


def every_field():
    """Each field is set on some unit, to a value that no other field of that unit has."""
    coal = Unit(
        name="Łódź coal",
        p_min=100,
        p_max=400,
        fuel=Quadratic(900.5, 16.25, 0.002),
        min_up=4,
        min_down=3,
        initial_hours=6,
        starts=(Start(3, 2000), Start(7, 3500)),
        stop_cost=150,
        must_run=True,
        initial_power=250,
        ramp_up=80,
        ramp_down=90,
        startup_limit=160,
        shutdown_limit=170,
    )
    gas = Unit(
        name="gas, 2",
        p_min=30,
        p_max=200,
        fuel=Piecewise(((30, 1100), (120.5, 3400), (200, 5900.75))),
        min_up=2,
        min_down=1,
        initial_hours=-3,
        starts=(Start(1, 300), Start(4, 450), Start(9, 700)),
        stop_cost=40,
        initial_power=0,
        ramp_up=110,
        ramp_down=120,
        startup_limit=100,
        shutdown_limit=105,
    )
    peaker = Unit(
        name="peaker", p_min=0, p_max=90, fuel=Quadratic(60, 45, 0), min_up=1, min_down=2, initial_hours=1, starts=()
    )
    return Case(
        name="every field",
        demand=(320, 450.5, 600, 640, 480, 330),
        reserve=(20, 25, 30, 35.5, 24, 15),
        units=(coal, gas, peaker),
        renewables=(
            Renewable("wind", p_min=(5, 0, 0, 10, 0, 0), p_max=(40, 35, 20.5, 30, 50, 60)),
            Renewable("sun", p_min=(0, 0, 0, 0, 0, 0), p_max=(0, 10, 30, 30, 10, 0)),
        ),
    )


def every_field_schedule():
    """Feasible on `every_field`, but not optimal. Its claim ends in a zero, which counts as a digit."""
    return Schedule(
        commitment={"Łódź coal": [1, 1, 1, 1, 1, 1], "gas, 2": [0, 1, 1, 1, 1, 0], "peaker": [0, 0, 1, 1, 0, 0]},
        power={
            "Łódź coal": [280, 345.5, 400, 400, 360, 280],
            "gas, 2": [0, 60, 149.5, 170, 60, 0],
            "peaker": [0, 0, 0, 10, 0, 0],
            "wind": [40, 35, 20.5, 30, 50, 50],
            "sun": [0, 10, 30, 30, 10, 0],
        },
        claimed_cost="54321.10",
    )


def pglib_case():
    """`every_field` within what pglib-uc can hold exactly."""
    case = every_field()
    gas = replace(case.units[1], stop_cost=0)
    return replace(case, name="pglib", units=(gas,))


def ramped():
    """Twenty units with ramps that bind, half of them with piecewise costs, and wind. A day costs about 1 M$."""
    plain = load_case("kazarlis20")
    units = []
    for number, unit in enumerate(plain.units):
        ramp = 0.4 * unit.p_max
        limits = {"ramp_up": ramp, "ramp_down": ramp, "startup_limit": 1.5 * ramp, "shutdown_limit": 1.5 * ramp}
        initial_power = 320 if unit.initial_hours > 0 else 0
        fuel = unit.fuel if number < 10 else _three_points(unit)
        units.append(replace(unit, fuel=fuel, initial_power=initial_power, stop_cost=5 * number, **limits))
    wind = Renewable("wind", p_min=(10,) * 24, p_max=tuple(150 + 40 * (hour % 5) for hour in range(24)))
    return replace(plain, name="ramped", units=units, renewables=(wind,), reserve_fraction=0.05)


def _three_points(unit):
    fuel = unit.fuel
    outputs = (unit.p_min, (unit.p_min + unit.p_max) / 2, unit.p_max)
    return Piecewise(tuple((mw, fuel.constant + fuel.linear * mw + fuel.quadratic * mw * mw) for mw in outputs))


def hand_made_cases():
    full = every_field()
    return {
        "every field": full,
        "reserve as a fraction": replace(full, reserve=None, reserve_fraction=0.07),
        "no reserve": replace(full, reserve=None),
        "no renewables": replace(full, renewables=()),
        "pglib": pglib_case(),
        "ramped": ramped(),
    }


def benchmarks():
    """The arguments of `bench` for each stored folder. The tolerance is left at its default in one, and set in one."""
    return {
        "built-in": {
            "cases": ["kazarlis20", every_field()],
            "methods": {"swarm": "bcso:phi=0.1"},
            "trials": 2,
            "seed": 3,
            "population": 10,
            "iterations": 5,
            "evaluations": 1000,
            "time_limit": 500,
            "timeout": 600,
            "tolerance": 0.001,
        },
        "milp": {"cases": every_field(), "methods": "milp", "trials": 1, "timeout": 600},
        "user": {"cases": "kazarlis10", "methods": "solver.py:solve", "trials": 3},
    }
