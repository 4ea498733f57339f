"""`--field` and `--columns`, and the gaps that are filled without them. The expected numbers are worked by hand."""

import pytest

from ucverify import ExponentialStart, InputError, Piecewise, Quadratic, Start, load_case, load_schedule
from ucverify.formats import read_case

PLANTS = "Plant,Pmin,Pmax [MW],Heat rate,Fuel price,VOM,CO2\nA,100,400,10,2,1,0.9\nB,50,300,8,4,3,0.4\n"
LETTERS = "Pmin,Pmax,a,b,c,MUT,MDT,HSC,CSC,Tcold,IS\n100,400,900,16,0.002,2,3,50,90,1,3\n"
LINEAR = "Pmin,Pmax,Marginal cost,{}\n100,400,10,{}\n50,300,20,{}\n"


@pytest.fixture
def read(write):
    return lambda table, **options: read_case(write(table), **{"demand": [310, 420], **options})


def test_heat_rate_times_price_with_a_carbon_price(read):
    fields = ["linear=[Heat rate] * [fuel_price] + [VOM] + 50 * [CO2]", "ramp=[Pmax [MW]] / 4", "initial_hours=-24"]
    case, lines = read(PLANTS, fields=fields)
    assert [unit.fuel for unit in case.units] == [Quadratic(0, 66, 0), Quadratic(0, 55, 0)]
    assert [(unit.name, unit.p_max, unit.ramp_up, unit.ramp_down, unit.initial_hours) for unit in case.units] == [
        ("A", 400, 100, 100, -24),
        ("B", 300, 75, 75, -24),
    ]
    assert "linear = [Heat rate] * [fuel_price] + [VOM] + 50 * [CO2]" in lines
    assert not any("ignored" in line for line in lines)


@pytest.mark.parametrize(
    ("fields", "attribute", "value"),
    [
        ({"linear": "[b] + 4"}, "fuel", Quadratic(900, 20, 0.002)),
        ({"b": "[b] + 4"}, "fuel", Quadratic(900, 20, 0.002)),
        ({"constant": "[constant] / 2"}, "fuel", Quadratic(450, 16, 0.002)),
        ({"constant": "[c]"}, "fuel", Quadratic(0.002, 16, 900)),
        ({"quadratic": None}, "fuel", Quadratic(900, 16, 0)),
        ({"mw_1": 100, "cost_1": 5, "mw_2": "[Pmax]", "cost_2": 9}, "fuel", Piecewise(((100, 5), (400, 9)))),
        ({"start_cost": "[CSC]"}, "starts", (Start(0, 90),)),
        ({"start_cost": "none"}, "starts", ()),
        ({"cold_hours": 4}, "starts", (Start(3, 50), Start(8, 90))),
        ({"start_fixed": "[HSC]", "start_cooling": 7, "time_constant": 2}, "starts", ExponentialStart(50, 7, 2)),
        ({"p_max": "[Pmax] * 2", "ramp_up": "[p_max] / 10"}, "ramp_up", 80),
        ({"startup_limit": "[Pmin]"}, "p_min", 100),
        ({"min_up": "150 / 60"}, "min_up", 3),
        ({"min_up": "0.1 * 3 * 10"}, "min_up", 3),
        ({"initial_hours": None}, "initial_hours", None),
        ({"must_run": 1}, "must_run", True),
    ],
)
def test_an_expression_replaces_a_column(read, fields, attribute, value):
    assert getattr(read(LETTERS, fields=fields)[0].units[0], attribute) == value


def test_only_a_field_that_overrules_a_column_is_in_the_name(read):
    assert read(LETTERS, fields={"min_up": 1, "min_down": "[MDT]", "stop_cost": 5})[0].name == "units (field min_up)"


def test_a_column_that_is_renamed_to_another_kind_of_field_loses_its_own(read):
    unit = read(LINEAR.format("Startup", 150, 60), fields={"startup_limit": "[Startup]"})[0].units[0]
    assert (unit.startup_limit, unit.starts) == (150, ())


def test_hourly_series_take_expressions_too(read, write):
    hours = write("Hour,North,South,Wind\n2,300,150,30\n1,200,120,10\n", "hours.csv")
    case, _ = read(LETTERS, demand=hours, fields={"demand": "[North] + [South] - [Wind]", "reserve": "[Wind] / 2"})
    assert (case.demand, case.reserve) == ((310, 420), (5, 15))


@pytest.mark.parametrize(
    ("field", "message"),
    [
        ("min_upp=1", "no field 'min_upp'; did you mean 'min_up'"),
        ("min_up", "is not NAME=EXPRESSION"),
        ("min_up=MUT", r"fields min_up: 'MUT' is not a number; write .* \[MUT\]"),
        ("min_up=[MUTT]", r"units\.csv: fields min_up: the unit table has no column 'MUTT'; did you mean 'MUT'"),
        ("min_up=2 ** 3", "is missing before '\\*'"),
        ("min_up=(1", "never closed"),
        ("min_up=1 2", "missing between two values"),
        ("min_up=__import__('os').getpid()", "is not a number"),
        ("ramp_up=0 / 0", "no finite number for unit G1"),
        ("ramp_up=1 / (1 / 0)", "no finite number for unit G1"),
        (["ramp_up=[ramp_down]", "ramp_down=[ramp_up]"], "computed from each other"),
        (["min_up=1", "MUT=2"], "given twice"),
        ("p_max=none", "p_max: cannot be none"),
        ("time_constant=2", "does not apply"),
        ("demand=[Load]", "no hourly series headed 'Load'"),
        ("reserve=[Wind]", "no file of the case has"),
    ],
)
def test_a_bad_field_is_refused(read, field, message):
    with pytest.raises(InputError, match=message):
        read(LETTERS, fields=field)


def test_a_blank_cell_in_an_expression(read):
    table = LINEAR.format("Rate", 2, "")
    assert [unit.ramp_up for unit in read(table, fields={"ramp_up": "[Rate] * 60"})[0].units] == [120, None]
    with pytest.raises(InputError, match=r"row 3, column 4: an empty cell is not a number \(Rate\)"):
        read(table, fields={"start_cost": "[Rate] * 60"})


@pytest.mark.parametrize("options", [{"fields": {"min_up": 1}}, {"columns": "a,b"}, {"variable": "units"}])
def test_a_complete_case_has_no_columns(options):
    with pytest.raises(InputError, match="does not apply: the case is not a table"):
        load_case("kazarlis10", **options)


@pytest.mark.parametrize(
    "table",
    [
        "100,400,7,10,2\n50,300,7,20,3\n",
        "100 50\n400 300\n7 7\n10 20\n2 3\n",
        "G1,100,400,7,10,2\nG2,50,300,7,20,3\nTotal,150,700,,,\n",
        "Fleet\nmenor,mayor,barra,calor,precio\n100,400,7,10,2\n50,300,7,20,3\n",
    ],
)
def test_columns(read, table):
    case, _ = read(table, columns="Pmin,p_max,-,heat,price", fields={"linear": "[heat] * [price]"})
    assert [(unit.name, unit.p_min, unit.p_max, unit.fuel.linear) for unit in case.units] == [
        ("G1", 100, 400, 20),
        ("G2", 50, 300, 60),
    ]


def test_too_few_columns(read):
    with pytest.raises(InputError, match="columns has 3 names, but A1:D2 has 4 columns and 2 rows"):
        read("100,400,7,10\n50,300,7,20\n", columns=["Pmin", "Pmax", "linear"])


def test_gaps_are_filled_and_said(read):
    case, lines = read(LINEAR.format("Bus", 3, 4))
    unit = case.units[0]
    assert (unit.min_up, unit.min_down, unit.initial_hours, unit.starts) == (1, 1, None, ())
    said = {"no min_up, so 1 hour", "no initial state, so no history", "no start cost, so starts are free"}
    assert said | {"ignored: Bus"} <= set(lines)


def test_an_initial_power_alone_has_served_the_minimum_times(read):
    case, _ = read(LINEAR.format("MUT,MDT,P0", "4,2,150", "3,5,0"))
    assert [(unit.initial_hours, unit.initial_power) for unit in case.units] == [(4, 150), (-5, 0)]


@pytest.mark.parametrize(
    ("header", "values", "field"),
    [
        ("Zyx", (3, 4), "min_up"),
        ("", (3, 4), "min_up"),
        ("Anfahrkosten", (500, 80), "start_cost"),
        ("Vorher", (1, 0), "initial_hours"),
        ("Initial state", ("Online", "Offline"), "initial_hours"),
        ("ramp_upp", (50, 60), "ramp_up"),
        ("Ramp rate up", ("5%", "6%"), "ramp_up"),
        ("SU", (100, 50), "startup_limit"),
        ("Start-up (MW)", (100, 50), "startup_limit"),
    ],
)
def test_no_default_stands_in_for_a_spare_column(read, header, values, field):
    with pytest.raises(InputError, match=f"no column for [a-z_, ]*{field}"):
        read(LINEAR.format(header, *values))


@pytest.mark.parametrize(
    ("header", "attribute"),
    [
        ("Up time, minimum (h)", "min_up"),
        ("TimeDownMin", "min_down"),
        ("Min Up Time Hr", "min_up"),
        ("cost_of_shutdown", "stop_cost"),
        ("Ramp rate (down)", "ramp_down"),
        ("max ramping up MW/h", "ramp_up"),
        ("State at start", None),
    ],
)
def test_headers_by_their_words(read, header, attribute):
    table = LINEAR.format(f'"{header}"', 7, 7)
    if attribute is None:
        with pytest.raises(InputError, match=header):
            read(table)
    else:
        unit = read(table)[0].units[0]
        assert [key for key, value in vars(unit).items() if value == 7] == [attribute]


@pytest.mark.parametrize(
    "header", ["RampUpPct", "RampUpKW", "ramp_up_kw", "rampuppu", "Ramp_up_MW_min", "Ramp up %/min"]
)
def test_no_measure_is_lost_among_the_words(read, header):
    with pytest.raises(InputError, match=r"ramp_up=\["):
        read(LINEAR.format(header, 7, 7))


def test_without_a_history_no_hour_0_is_the_initial_state(read, write):
    case, _ = read(LINEAR.format("Bus", 3, 4))
    with pytest.raises(InputError, match="has 3 hours, but units has 2"):
        load_schedule(write("Hour,G1,G2\n0,300,0\n1,310,0\n2,370,50\n", "schedule.csv"), case)
