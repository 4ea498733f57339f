"""Bad data in the parts of a power system gets a message with its place and its cause."""

import pytest

from support import unit
from ucverify import Bus, Case, Injection, InputError, Line, Network, Schedule, Storage, UnitSeries

ONE_BUS = Network([Bus("north", 50)])


def case(**changes):
    return Case(**{"name": "c", "demand": [50, 50], "units": [unit()]} | changes)


def store(**changes):
    return Storage(**{"name": "S", "max_charge": 5, "max_discharge": 5, "max_level": 9, "initial_level": 0} | changes)


def line(**changes):
    return Line(**{"name": "L", "from_bus": "north", "to_bus": "south", "susceptance": 10} | changes)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: case(network=ONE_BUS), "unit G, bus: is needed, because the case has a network"),
        (lambda: case(network=ONE_BUS, units=[unit(bus="nort")]), "no bus 'nort'; did you mean 'north'"),
        (lambda: case(units=[unit(bus="north")]), "unit G, bus: the case has no network"),
        (lambda: case(network=ONE_BUS, units=[unit(bus="north")], demand=[50, 51]), "hour 2: is 51 MW, but the buses"),
        (lambda: Network(ONE_BUS.buses, [line()]), "line L, to_bus: the network has no bus 'south'"),
        (lambda: Network(ONE_BUS.buses * 2), "buses: the name 'north' is used 2 times"),
        (lambda: line(susceptance=0), "line L, susceptance: must not be 0"),
        (lambda: line(limit=(5, -1)), "line L, limit, hour 2: must not be negative"),
        (lambda: case(storage=[store(inflow=(1, 2, 3))]), "storage S, inflow: has 3 hours, but demand has 2"),
        (lambda: case(storage=[store(name="G")]), "the name 'G' is used 2 times"),
        (lambda: store(charge_efficiency=90), "storage S, charge_efficiency: is a share, from 0 to 1, not 90"),
        (lambda: store(final_min=10), "storage S, final_min: 10 MWh is above max_level, 9 MWh"),
        (lambda: Injection(name="I", p_min=(0, 7), p_max=5), "injection I, p_min, hour 2: 7 is above p_max, 5"),
        (lambda: Injection(name="I", p_max=5, kind="link"), "injection I, to_bus: a link needs one"),
        (lambda: Injection(name="I", p_max=5, efficiency=0.9), "injection I, efficiency: only a link has one"),
        (lambda: unit(series=UnitSeries(p_max=(100, 120))), "series.p_max, hour 2: 120 MW is above the unit's own"),
        (lambda: unit(must_run=True, series=UnitSeries(status=(1, 0))), "hour 2: is off, but the unit must run"),
        (lambda: store(inflow={0: 7, 1: 7}), "storage S, inflow: must be a number"),
        (lambda: case(demand={0: 50, 1: 50}), "demand: must be a list"),
        (lambda: case(storage=store()), "storage: must be a list of Storage objects"),
        (lambda: case(network="north"), "network: must be a Network"),
        (lambda: case(step_hours=0), "step_hours: must be more than 0"),
    ],
)
def test_bad_data_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_schedule_may_leave_out_slack_and_give_a_store_as_one_row():
    system = case(storage=[store()], injections=[Injection(name="shed", kind="shed", p_max=50)])
    _, power = Schedule(power={"G": [54, 47], "S": [-4, 3]}).arrays(system)
    assert dict(zip(system.names, power.tolist(), strict=True)) == {
        "G": [54, 47],
        "shed": [0, 0],
        "S.charge": [4, 0],
        "S.discharge": [0, 3],
        "S.spill": [0, 0],
    }
