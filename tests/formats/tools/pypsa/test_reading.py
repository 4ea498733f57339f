"""Small folders whose answers are worked out by hand. test_against_pypsa.py has the real PyPSA's."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest

from support import PEERS, needs_peers
from support.scales import prove
from ucverify import InputError, check, load_case, load_schedule, save_case

TABLES = {
    "network": "name,_objective,pypsa_version\nsmall,2000.0000001,1.4.0",
    "snapshots": ",snapshot,objective,stores\n0,a,1,1\n1,b,1,1\n2,c,1,1",
    "buses": "name\nA",
    "loads": "name,bus\ntown,A",
    "loads-p_set": ",town\n0,40\n1,60\n2,100",
    "generators": "name,bus,p_nom,marginal_cost,committable\nG,A,100,10,True",
    "generators-p": ",G\n0,40\n1,60\n2,100",
}
TWO_BUSES = {"buses": "name\nA\nB"}


def table(name="G", **attributes):
    return f"name,{','.join(attributes)}\n{name},{','.join(map(str, attributes.values()))}"


def generator(**changes):
    return {"generators": table(**{"bus": "A", "p_nom": 100, "marginal_cost": 10, "committable": True} | changes)}


def series(name, *values):
    return f",{name}\n" + "\n".join(f"{row},{value}" for row, value in enumerate(values))


def version(text):
    return {"network": f"name,_objective,pypsa_version\nsmall,2000,{text}"}


def link(**changes):
    return TWO_BUSES | {"links": table("K", **{"bus0": "A", "bus1": "B", "p_nom": 50} | changes)}


def branch(kind="lines", **changes):
    return TWO_BUSES | {kind: table("L", **{"bus0": "A", "bus1": "B", "x": 0.1, "s_nom": 50} | changes)}


def battery(**changes):
    return {"storage_units": table("S", **{"bus": "A", "p_nom": 10} | changes)}


@pytest.fixture
def folder(tmp_path_factory):
    def write(*changes):
        path = tmp_path_factory.mktemp("network")
        tables = dict(TABLES)
        for change in changes:
            tables |= change
        for stem, text in tables.items():
            if text is not None:
                (path / f"{stem}.csv").write_text(text + "\n", encoding="utf-8")
        return path

    return write


def broken(path):
    return [(v.constraint, v.hour) for v in check(path).violations if v.constraint != "claimed_cost"]


def test_defaults_that_are_left_out_and_the_claim(folder):
    result = check(folder())
    assert (result.case.name, result.violations, result.cost.total) == ("small", (), 2000)
    assert result.claimed_cost == Decimal("2000.00")
    wrong = check(folder({"network": "name,_objective\nsmall,1999.97"}))
    assert [violation.constraint for violation in wrong.violations] == ["claimed_cost"]


def test_weights_count_for_running_costs_and_not_for_starts(folder):
    weights = {"snapshots": ",objective,stores\n0,2,1\n1,1,1\n2,0.5,1"}
    path = folder(weights, generator(stand_by_cost=7, start_up_cost=100, up_time_before=0))
    assert check(path).cost.total == 2 * 407 + 607 + 0.5 * 1007 + 100


@pytest.mark.parametrize(
    ("changes", "releases"),
    [
        # From a standstill the row for ramping down demands 100 - 50 MW.
        ({"ramp_limit_down": 0.5, "up_time_before": 0}, {"1.1.0": [("startup_floor", 1)], "1.0.7": []}),
        ({"ramp_limit_start_up": 0.3, "up_time_before": 0}, {"1.1.0": [("startup_limit", 1)], "0.35.2": []}),
        ({"ramp_limit_up": 0.4, "p_init": 0, "p_min_pu": 0.2}, {"1.4.0": []}),
        ({"ramp_limit_down": 0.4, "p_init": 90}, {"1.4.0": [("ramp_down", 1)], "1.0.0": []}),
        ({"ramp_limit_up": 0.3, "committable": False}, {"1.4.0": [("ramp_up", 3)], "0.30.0": [("ramp_up", 3)]}),
        ({"down_time_before": 1, "min_down_time": 2}, {"1.4.0": [("min_down", 1)], "1.3.0": [("fixed_status", 1)]}),
        ({"p_set": 60}, {"1.2.0": [("output_limit", 1), ("output_limit", 3)], "1.1.2": []}),
    ],
)
def test_the_rules_of_each_release(folder, changes, releases):
    assert {text: broken(folder(generator(**changes), version(text))) for text in releases} == releases


def test_a_phase_shift_counts_from_release_1_3(folder):
    shifted = branch("transformers", phase_shift=5)
    assert load_case(folder(shifted)).network.lines[0].phase_shift == 5
    older = load_case(folder(shifted, version("1.2.4")))
    assert older.network.lines[0].phase_shift == 0
    assert "not read, because the optimiser of PyPSA 1.2 ignores them: transformers.phase_shift" in older.notes


def test_some_releases_ignore_the_sign_of_a_load(folder):
    halved = {"loads": "name,bus,sign\ntown,A,-0.5"}
    demands = [load_case(folder(halved, version(text))).demand[0] for text in ("0.35.2", "1.0.0", "1.2.1", "1.2.2")]
    assert demands == [20, 40, 40, 20]


def test_a_unit_cannot_run_where_its_limits_cross(folder):
    crossing = {"generators-p_max_pu": series("G", 0.3, 1, 1)}
    assert broken(folder(generator(p_min_pu=0.4), crossing)) == [("output_limit", 1)]


def test_limits_that_meet_are_not_pushed_apart_by_floating_point(folder):
    limits = {"ramp_limit_down": 0.2, "ramp_limit_shut_down": 0.8, "ramp_limit_start_up": 0.6, "up_time_before": 0}
    (unit,) = load_case(folder(generator(**limits))).units
    assert unit.startup_floor == unit.startup_limit == 60


def test_shedding_in_kilowatts_is_slack_and_a_watershed_is_not(folder):
    generators = "name,bus,p_nom,marginal_cost,sign,carrier\nWatershed,A,90,10,1,\nA x,A,inf,2,0.001,load"
    outputs = ",Watershed,A x\n0,40,0\n1,60,0\n2,90,10000"
    result = check(folder({"generators": generators, "generators-p": outputs}))
    assert result.feasible
    assert (result.cost.fuel, result.cost.penalties) == (1900, 20_000)
    assert prove(result.case).lower_bound == pytest.approx(21_900)


def test_the_first_step_has_a_standing_loss_only_in_a_cycle(folder):
    halves = {"snapshots": ",objective,stores\n0,1,2\n1,1,2\n2,1,2"}
    lossy = {"standing_loss": 0.5, "state_of_charge_initial": 8}
    assert check(folder(halves, battery(**lossy))).storage_levels()["S"].tolist()[-3:] == [8, 2, 0.5]
    assert load_case(folder(halves, battery(**lossy, cyclic_state_of_charge=True))).storage[0].retention == 0.25


def test_a_missing_spill_is_none_whatever_the_stated_level(folder):
    lake = battery(inflow=4) | {"storage_units-state_of_charge": series("S", 4, 8, 10)}
    assert broken(folder(lake)) == [("storage_level", 3)]
    assert "no spill for S" in check(folder(lake)).reading
    assert broken(folder(lake, {"storage_units-spill": series("S", 0, 0, 2)})) == []


def test_flows_are_recomputed(folder):
    remote = {"loads": "name,bus\ntown,B", "lines-p0": series("L", 0, 0, 0)}
    assert broken(folder(branch(x=0), remote)) == [("line_limit", 2), ("line_limit", 3)]


def test_a_start_that_never_happens_is_pointed_out(folder):
    result = check(folder(generator(start_up_cost=5), {"generators-start_up": series("G", 0, 1, 0)}))
    assert result.cost.total == 2000
    assert "where the status does not change" in result.reading


def test_names_stay_text_and_apart(folder):
    tables = generator(name="007") | {"generators-p": series("007", 40, 60, 100), "stores": table("007", bus="A")}
    result = check(folder(tables, link(), {"links": table("007", bus0="A", bus1="B")}))
    assert result.feasible
    assert result.case.names[:3] == ("007", "007 (link)", "007 (storage).charge")


def test_a_total_load_below_zero_and_no_generator(folder):
    loads = {"loads-p_set": series("town", -10, 4, 6), "storage_units-p": series("S", -10, 4, 6)}
    result = check(folder(battery(), loads, {"generators": None, "generators-p": None}))
    assert (result.feasible, result.case.demand) == (True, (0, 4, 6))


def test_what_is_left_out_is_told(folder):
    generators = "name,bus,p_nom,active,p_nom_extendable,country\nG,A,100,True,False,DE\nold,A,5,False,True,DE"
    case = load_case(folder({"generators": generators, "generators-p_max_pu": series("H", 1, 1, 1), "todo": "x"}))
    assert case.names == ("G",)
    assert all(any(word in note for note in case.notes) for word in ("generators.country", "todo", "old", "'H'"))


def test_a_line_type(folder):
    typed = branch(type="T", length=10, num_parallel=2, x=0)
    assert load_case(folder(typed, {"line_types": table("T", x_per_length=0.4)})).network.lines[0].susceptance == 0.5
    assert load_case(folder(branch(type="T", x=2, x_pu_eff=2))).network.lines[0].susceptance == 0.5


def test_an_unsolved_network_and_a_failed_solve(folder):
    unsolved = folder({"network": "name,pypsa_version\nsmall,1.4.0", "generators-p": None})
    failed = folder({"network": "name,_objective\nsmall,0.0", "generators-p": None})
    assert load_case(unsolved).fingerprint == load_case(failed).fingerprint
    with pytest.raises(InputError, match="no results"):
        load_schedule(unsolved)
    with pytest.raises(InputError, match="holds a failed solve"):
        check(failed)


def test_outputs_from_elsewhere_have_no_claim_and_no_status(folder):
    tables = {"network": None, "loads-p_set": series("town", 0, 60, 100), "generators-p": series("G", 0, 60, 100)}
    result = check(folder(tables, generator(p_min_pu=0.5, start_up_cost=9)))
    assert (result.feasible, result.cost.total, result.claimed_cost) == (True, 1609, None)


@pytest.mark.parametrize(
    ("name", "tables"),
    [
        ("global_constraints", {"global_constraints": table("co2", constant=5)}),
        ("energy_limits", generator(e_sum_max=5)),
        ("storage_set_points", battery(p_store_set=5)),
        ("link_ramps", link(ramp_limit_up=0.5)),
        ("angle_limits", branch("transformers", phase_shift=1, v_ang_max=30)),
    ],
)
def test_a_pure_constraint_can_be_set_aside(folder, name, tables):
    with pytest.raises(InputError, match=f"cannot check .*{name}"):
        load_case(folder(tables))
    assert len(load_case(folder(tables), ignore=name).not_checked) == 1


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (generator(p_nom_extendable=True), "Generator G, p_nom_extendable: ucverify does not model"),
        (generator(maintainable=True), "maintainable"),
        (generator(p_nom_mod=50), "p_nom_mod"),
        (generator(sign=-1), "Generator G, sign"),
        (generator(p_min_pu=-1), "p_min_pu"),
        (generator(p_nom="inf"), "p_nom"),
        (generator(start_up_cost=-1), "start_up_cost: must be at least 0"),
        (generator(committable=False, p_min_pu=2), "p_min_pu: is above p_max_pu"),
        (generator(committable=False, ramp_limit_up=0.1, up_time_before=0) | version("1.2.0"), "up_time_before"),
        ({"generators-start_up_cost": series("G", 1, 2, 3)}, "start costs that vary"),
        ({"generators-marginal_cost-pw": "name,G,G\nattribute,p_pu,marginal_cost\n0,0,1"}, "marginal_cost"),
        ({"generators-p_nom": series("G", 1, 2, 3)}, "p_nom: is one value"),
        (link(committable=True), "Link K, committable"),
        (link(delay=1), "delay"),
        (link(bus2="A"), "bus2"),
        (link(marginal_cost_quadratic=1), "marginal_cost_quadratic"),
        (battery(marginal_cost_storage=1), "marginal_cost_storage"),
        (battery(spill_cost=1, inflow=1), "spill_cost"),
        (battery(sign=-1), "sign"),
        ({"stores": table("S", bus="A", e_nom=1, e_min_pu=-1)}, "e_min_pu"),
        ({"processes": table("P", bus0="A")}, "Process P"),
        (branch(type="T"), "Line L, type"),
        (branch() | {"lines-loss": series("L", 0, 1, 0)}, "transmission losses"),
        (branch() | branch("transformers", x=0), "Transformer L, x"),
        (branch("transformers", phase_shift_max=5), "phase_shift_max"),
        ({"network": "name,_linearized_uc\nsmall,True"}, "_linearized_uc"),
        ({"snapshots": ",period,timestep\n0,1,a\n1,1,b\n2,2,a"}, "investment_periods"),
        ({"snapshots": ",objective\n0,1\n1,0\n2,1"}, "objective, snapshot 2: must be more than 0"),
        (generator(new_rule=1) | version("1.5.0"), "generators.new_rule: is not in PyPSA 1.4"),
        # Mistakes
        (generator(bus="a"), "Generator G, bus: there is no bus 'a'"),
        (generator(p_nom="100 MW"), "p_nom: must be a number, not '100 MW'"),
        (generator(committable="ja"), "must be True or False"),
        ({"generators": "name,bus,P_nom\nG,A,100"}, "did you mean 'p_nom'"),
        ({"generators": "name;bus\nG;A"}, "generators.csv: its columns must be separated by commas"),
        ({"generators": "name,bus\nG,A\nG,A"}, "the name 'G' is used 2 times"),
        ({"generators": "name,bus\nG,A,1"}, "generators.csv: line 2: has 3 cells"),
        ({"loads-p_set": series("town", 1, "", 3)}, "Load town, p_set, snapshot 2: has no value"),
        ({"loads-p_set": series("town", 1, 2)}, "loads-p_set.csv: has 2 rows, but snapshots.csv has 3"),
        ({"loads-p_set": ",town\n2,1\n1,1\n0,1"}, "not in the order"),
        ({"generators-status": series("G", 1, 0.5, 1)}, "status, snapshot 2: must be 0 or 1"),
        ({"loads-p_set": series("Town ", 1, 2, 3)}, "did you mean 'town'"),
        ({"snapshots": ",Objective\n0,2\n1,2\n2,2"}, "did you mean 'objective'"),
        ({"loads-p_set": "town\n1\n2\n3"}, "the first column must label the rows"),
        ({"generators": "p_nom,name,bus\n100,G,A"}, "the first column must label the rows"),
        (generator(name="renamed"), "generators_t.p: has results for 'G'"),
        (version("new"), "pypsa_version"),
    ],
)
def test_refusals(folder, tables, message):
    with pytest.raises(InputError, match=message):
        check(folder(tables))


def test_netcdf_that_is_cut_short_or_lacks_its_library(folder, tmp_path, monkeypatch):
    path = tmp_path / "network.nc"
    save_case(load_case(folder()), path)
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(InputError, match="truncated or damaged"):
        load_case(path)
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r"ucverify\[pypsa\]"):
        load_case(path)


def test_reading_a_file_imports_neither_pypsa_nor_pandas(folder, tmp_path):
    save_case(load_case(folder()), tmp_path / "network.nc")
    code = "import sys, ucverify; [*map(ucverify.load_case, sys.argv[1:])]"
    code += "; assert not {'pypsa', 'pandas'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", code, folder(), tmp_path / "network.nc"], check=True, timeout=120)


@needs_peers
@pytest.mark.parametrize("number", range(11))
def test_the_shared_networks_check_at_their_objectives_and_are_proved(number):
    networks = PEERS / "pypsa"
    name, solved = sorted(json.loads((networks / "objectives.json").read_text()).items())[number]
    from_netcdf, from_csv = check(networks / f"{name}.nc"), check(networks / name)
    assert (from_netcdf.case, from_netcdf.schedule) == (from_csv.case, from_csv.schedule)
    assert not from_netcdf.violations
    assert from_netcdf.cost.total == pytest.approx(solved["objective"], abs=1e-5)
    proof = prove(from_netcdf.case)
    assert (proof.lower_bound, proof.cost) == pytest.approx((solved["objective"],) * 2, abs=0.005)
