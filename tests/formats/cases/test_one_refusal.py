"""Tables of the kinds that public repositories hold. Each is refused once, and the pasted command gives the case."""
# ruff: noqa: E501 (one header to a line)

import ast
import shlex

import pytest

from support import FIELD, run_cli
from ucverify import InputError, Quadratic, Start, check, load_case
from ucverify.formats import read_case

DEMAND = FIELD / "demand_2h.csv"
ALONE = {"G1": [310, 370], "G2": [0, 50]}

# The table, and what its first unit must be.
KINDS = {
    "heat rate in Btu/kWh, ramps per minute": (
        "GEN UID,Bus ID,Gen ID,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,Fuel Price $/MMBTU,HR_avg_0,VOM\n"
        "1_CT,101,1,200,80,4.5,8,3,2,12000,1\n2_CC,102,1,355,170,1,1,4,4,7000,0\n",
        {"name": "1_CT", "min_down": 5, "ramp_up": 180, "ramp_down": 180, "fuel": Quadratic(0, 25, 0)},
    ),
    "shares of the capacity": (
        "Resource,Existing_Cap_MW,Max_Cap_MW,Var_OM_cost_per_MWh,Start_cost_per_MW,Heat_rate_MMBTU_per_MWh,fuel_cost,Min_power,Ramp_Up_percentage,Up_time\n"
        "ccgt,500,-1,3,80,7.5,2,0.4,0.5,6\nct,100,-1,10,110,11,2,0.25,1,1\n",
        {"p_min": 200, "p_max": 500, "ramp_up": 250, "starts": (Start(0, 40000),), "fuel": Quadratic(0, 18, 0)},
    ),
    "equations": (
        "name,heat rate equation,P min,P max,fuel cost,ramp rate min,ramp rate max\n"
        "cheap,225 + 8.5P + 0.0025P^2,45,450,2,-100,120\nmid,220+9.9P,45,350,1,-200,200\n",
        {"fuel": Quadratic(450, 17, 0.005), "ramp_up": 120, "ramp_down": 100},
    ),
    "kW and minutes": (
        "Unit,Pmin (kW),Pmax (kW),a ($/h),b ($/kWh),c ($/kW²h),Min up (min),Status\nMT,100000,400000,5,0.01,2e-9,120,OFF\nFC,50000,300000,4,0.02,1e-9,30,ON\n",
        {"p_max": 400, "min_up": 2, "initial_hours": -24, "fuel": Quadratic(5, 10, 0.002)},
    ),
    "another language": (
        "Unidad;Potencia máxima;Potencia mínima;Costo variable;Costo arranque;Tiempo min encendido;Estado inicial\nU1;400;100;10,5;50;2;-3\nU2;300;50;20;30;1;4\n",
        {"p_min": 100, "fuel": Quadratic(0, 10.5, 0), "starts": (Start(0, 50),), "min_up": 2, "initial_hours": -3},
    ),
    "a start in Portuguese, whose letters spell stop": (
        "Gerador;Pmin;Pmax;Marginal cost;Custo partida\nG1;100;400;16;500\nG2;50;300;20;300\n",
        {"starts": (Start(0, 500),), "stop_cost": 0},
    ),
    "no header that we know": (
        "机组,甲,乙,丙,丁,戊,己,庚,辛,壬,癸,子\n1,455,150,1000,16.19,0.00048,8,7,4500,9000,5,8\n2,130,20,700,16.6,0.002,5,5,550,1100,4,-5\n",
        {"p_min": 150, "fuel": Quadratic(1000, 16.19, 0.00048), "starts": (Start(7, 4500), Start(13, 9000))},
    ),
    "a status beside its hours": (
        "Pmin,Pmax,Marginal cost,Initial status,Initial hours\n100,400,10,0,5\n50,300,20,1,3\n",
        {"initial_hours": -5},
    ),
    "hours on and hours off": (
        "name,p_nom,p_min_pu,marginal_cost,committable,up_time_before,down_time_before\ncoal,400,0.25,18,True,0,3\ngas,300,0.5,30,True,2,0\n",
        {"p_min": 100, "initial_hours": -3},
    ),
    "numbered starts": (
        "Gen,MaxProd,MinProd,SlopeVarCost,InterVarCost,SUcap,SUcost1,TimeSU1,SUcost2,TimeSU2\ng1,455,150,16,1000,160,4500,1,9000,14\n",
        {"fuel": Quadratic(1000, 16, 0), "startup_limit": 160, "starts": (Start(1, 4500), Start(14, 9000))},
    ),
    "c1, c2 and c3": (
        "Pmin,Pmax,c1,c2,c3\n100,400,0.002,16,900\n",
        {"fuel": Quadratic(900, 16, 0.002)},
    ),
    "a variable cost without the fuel": (
        "Pmin,Pmax,Variable cost,Heat rate,Fuel price\n100,400,2,10,3\n",
        {"fuel": Quadratic(0, 32, 0)},
    ),
    "heat in the place of money": (
        "Pmin,Pmax,a (MBtu/h),b (MBtu/MWh),c (MBtu/MW²h),Fuel price ($/MBtu)\n100,400,300,8,0.002,2\n",
        {"fuel": Quadratic(600, 16, 0.004)},
    ),
    "two tables of which one is unknown": (
        "Unit,Pmin,Pmax,Marginal cost\nA,100,400,10\nB,50,300,20\n\nUnit,Zustand vorher\nB,2\nA,-6\n",
        {"initial_hours": -6},
    ),
    "two tables that are both unknown": (
        "Unidad,Potencia máxima,Potencia mínima,Costo\nA,400,100,10\nB,300,50,20\n\nUnidad,Estado inicial\nB,2\nA,-6\n",
        {"p_max": 400, "initial_hours": -6},
    ),
    "a header that a shell would expand": (
        "Pmin,Pmax,It's $HOME `cost`]\n100,400,10\n",
        {"fuel": Quadratic(0, 10, 0)},
    ),
}  # fmt: skip


@pytest.mark.parametrize("kind", KINDS)
def test_the_pasted_command_works(write, pasted, kind):
    table, expected = KINDS[kind]
    unit = pasted(write(table), "--demand", DEMAND).units[0]
    assert {key: getattr(unit, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("hours", "demand"),
    [
        ("Hour,Load (kW)\n1,310000\n2,420000\n", (310, 420)),
        ("Date,Hour,Ontario Demand,Price\n2020-01-01,1,310,20\n2020-01-01,2,420,30\n", (310, 420)),
        ("Year,Month,Day,Period,1,2\n2020,1,1,1,300,10\n2020,1,1,2,400,20\n", (310, 420)),
        ("MTU,Load Forecast [MW] - DE,Actual Load [MW] - DE\n00:00 - 01:00,9,310\n01:00 - 02:00,9,420\n", (310, 420)),
        ("Date,H1,H2,H3\nMonday,310,420,400\nTuesday,300,400,390\n", (310, 420, 400)),
    ],
)
def test_a_demand_is_guessed_too(write, pasted, hours, demand):
    assert pasted(FIELD / "two_units.csv", "--demand", write(hours, "hours.csv")).demand == demand


def test_a_demand_without_a_measure_beside_units_in_kilowatts(write, pasted):
    case = pasted(write("Pmin (kW),Pmax (kW),Marginal cost\n10,40,90\n\nDemand\n20\n35\n"))
    assert (case.units[0].p_max, case.demand) == (0.04, (0.02, 0.035))


def test_the_refusal_tells_all_and_names_each_file(write):
    units = write("Pmin,Pmax,Heat rate,Fuel price,Bus\n100,400,10,2,7\n")
    with pytest.raises(InputError) as refusal:
        load_case(units, demand=write("Load (kW)\n310000\n", "load.csv"), reserve=0.1, fields=["min_up=2"])
    *lines, call = str(refusal.value).splitlines()
    assert lines == [
        "load.csv: 'Load (kW)' is given with 'kw'; convert it to MW",
        "    guess: demand=[demand] / 1000",
        "units.csv: the unit table has no column for linear, the cost of a MWh",
        "    guess: linear=[Heat rate] * [Fuel price]",
        "  Understood: Pmin as p_min, Pmax as p_max",
        "  Assumed: no min_down, so 1 hour; no initial state, so no history; no start cost, so starts are free; no cost at no load; fuel costs are linear",
        "  Left over: Bus",
        "If the guesses are right, run:",
    ]
    parsed = ast.parse(call.strip(), mode="eval").body
    keywords = {keyword.arg: ast.literal_eval(keyword.value) for keyword in parsed.keywords}
    case = load_case(*map(ast.literal_eval, parsed.args), **keywords)
    assert (case.demand, case.reserve_fraction, case.units[0].min_up, case.units[0].fuel.linear) == ((310,), 0.1, 2, 20)


def test_what_cannot_be_guessed_is_left_in_capitals(write):
    with pytest.raises(InputError, match=r"(?s)in capitals.*demand='FILE'.*\[Heat rate\] \* PRICE"):
        load_case(write("Pmin,Pmax,Heat rate\n100,400,10\n"))


def test_a_fault_behind_the_guesses_is_told_at_once(write):
    with pytest.raises(InputError, match=r"(?s)\* 60.*Beyond that, units.csv: row 2, column 2: '4OO' is not a number"):
        load_case(write("Pmin,Pmax,Marginal cost,Ramp (MW/min)\n100,4OO,10,2\n"), demand=[300])


def test_the_real_command_repeats_what_was_typed():
    typed = ["check", FIELD / "initial_is_mw.csv", FIELD / "initial_is_mw_schedule.csv", "--json"]
    refused = run_cli(*typed)
    words = [word.strip("'\"") for word in shlex.split(refused.stderr.splitlines()[-1], posix=False)]
    assert (refused.returncode, words) == (2, ["ucverify", *map(str, typed), "--field", "initial_power=[initial]"])
    assert run_cli(*words[1:]).returncode == 1  # from 60 MW it cannot ramp that far


def cost_of_the_optimum(case):
    """By hand: 680 MWh at 10 $ and 50 MWh at 20 $. Where a table has them, 235.50 $ of squares and 80 $ of starts."""
    power = dict(zip(case.names, [*ALONE.values(), [0, 0]], strict=False))
    result = check(case, {"power": power}, reference=False)
    assert result.feasible
    return result.cost.total


@pytest.mark.parametrize(
    "name", ["header_csh.csv", "header_startup_hot.csv", "header_coef.csv", "matlab_comment_header.m"]
)
def test_headers_from_the_field(name):
    assert cost_of_the_optimum(load_case(FIELD / name, demand=DEMAND, quadratic="c")) == pytest.approx(8115.5)


def test_a_table_without_headers(pasted):
    case = pasted(FIELD / "no_header.csv", "--demand", DEMAND)
    named = load_case(FIELD / "no_header.csv", demand=DEMAND, columns="Pmin,Pmax,a,b,c,MUT,MDT,HSC,CSC,Tcold,IS")
    assert case.fingerprint == named.fingerprint
    assert cost_of_the_optimum(case) == pytest.approx(8115.5)


@pytest.mark.parametrize(
    ("units", "demand"),
    [
        ("no_times_no_state.csv", DEMAND),
        ("type_column_cc.csv", DEMAND),
        ("two_units.csv", FIELD / "demand_from_to.csv"),
    ],
)
def test_tables_that_need_no_question(units, demand):
    assert cost_of_the_optimum(load_case(FIELD / units, demand=demand)) == pytest.approx(7800)


def test_a_bar_among_tabs():
    case = load_case(FIELD / "two_units.csv", demand=DEMAND)
    assert check(case, FIELD / "bar_in_tsv.txt", reference=False).cost.total == pytest.approx(7800)


@pytest.mark.parametrize(
    "hours",
    [
        "Year,Month,Day,Period,MW\n2020,1,1,1,310\n2020,1,1,2,420\n",
        "Tag;von;bis;Netz\n05.01.2024;00:00;01:00;310\n05.01.2024;01:00;02:00;420\n",
        "Date,Load\n2020-01-01 01:00,420\n2020-01-01 00:00,310\n",
        "Year,Month,Day,H1,H2\n2020,1,5,310,420\n",
    ],
)
def test_a_demand_beside_dates_and_times(write, hours):
    assert read_case(FIELD / "two_units.csv", demand=write(hours))[0].demand == (310, 420)


def test_quarter_hours_are_named_as_such(write):
    for demand in (
        FIELD / "demand_quarter_hours.csv",
        write("Date,Load\n2020-01-01 00:00,310\n2020-01-01 00:15,420\n"),
    ):
        with pytest.raises(InputError, match="the step is less than an hour: 15 minutes"):
            load_case(FIELD / "two_units.csv", demand=demand)


def test_a_demand_or_a_schedule_in_the_place_of_the_units():
    for path in (DEMAND, FIELD / "initial_is_mw_schedule.csv"):
        with pytest.raises(InputError, match=f"{path.name}: holds no unit table"):
            load_case(path, demand=DEMAND)
