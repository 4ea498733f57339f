"""In any currency and any unit of power, a file is read and written the same, or is asked about."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import OPTIMAL_10, unit
from ucverify import Case, InputError, Quadratic, Schedule, Start, load_case, load_schedule, save_case, save_schedule
from ucverify.dispatch import dispatch

CASE = load_case("kazarlis10")
MW = dispatch(CASE, OPTIMAL_10)
SCALES = list(product([1e-6, 1, 1e9 / 7], [1e-4, 1e-3, 1e3]))


def scaled(money, power):
    units = [
        replace(
            u,
            p_min=u.p_min * power,
            p_max=u.p_max * power,
            fuel=Quadratic(u.fuel.constant * money, u.fuel.linear * money / power, u.fuel.quadratic * money / power**2),
            starts=tuple(Start(start.after, start.cost * money) for start in u.starts),
        )
        for u in CASE.units
    ]
    return replace(CASE, units=units, demand=[mw * power for mw in CASE.demand])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(("money", "power"), SCALES)
def test_our_formats_lose_nothing(tmp_path, suffix, money, power):
    case = scaled(money, power)
    case = replace(case, reserve_fraction=None, reserve=tuple(case.required_reserve))
    case = replace(case, units=[replace(u, stop_cost=1.2345678901234567e16 * money / 100) for u in case.units])
    schedule = Schedule.from_arrays(case, OPTIMAL_10, MW * power, 563_937.6875 * money)
    save_case(case, tmp_path / f"case.{suffix}")
    save_schedule(schedule, tmp_path / f"schedule.{suffix}")
    assert load_case(tmp_path / f"case.{suffix}") == case
    assert load_schedule(tmp_path / f"schedule.{suffix}", case) == schedule


@pytest.mark.parametrize(("money", "power"), [*SCALES, (1, 1e-6 / 3)])
def test_pglib_keeps_the_reserve_and_states_its_error(tmp_path, money, power):
    case = scaled(money, power)
    (note,) = save_case(case, tmp_path / "case.json", to="pglib")
    np.testing.assert_allclose(load_case(tmp_path / "case.json").reserve, case.required_reserve, rtol=1e-11)
    hourly = float(re.search(r"at most ([\d,.]+) \$", note)[1].replace(",", ""))
    assert hourly == pytest.approx(0.0467 * money, rel=0.01)


@pytest.mark.parametrize("power", [1e-9, 1e-4, 1e-3, 1e3])
def test_status_and_megawatts_are_told_apart(tmp_path, power):
    case, path = scaled(1, power), tmp_path / "schedule.csv"
    np.savetxt(path, np.vstack([MW * power, MW.sum(axis=0) * power]), delimiter=",")
    assert load_schedule(path, case) == Schedule.from_arrays(case, power=MW * power)
    faulty = OPTIMAL_10.astype(float)
    faulty[2, 3] = 0.51
    np.savetxt(path, faulty, delimiter=",", fmt="%g")
    with pytest.raises(InputError, match="is not a status"):
        load_schedule(path, case)


def test_a_faulty_dispatch_of_whole_megawatts_does_not_pass_for_a_commitment(tmp_path):
    case = Case(name="micro", demand=[1, 2, 1], units=[unit("A1", p_min=0), unit("B7", p_min=0)])
    (tmp_path / "schedule.txt").write_text("1 1 1\n0 0 0")
    with pytest.raises(InputError, match="values="):
        load_schedule(tmp_path / "schedule.txt", case)


@pytest.mark.parametrize(("money", "power"), [*SCALES, (1e-6, 1), (1e-9, 1e3)])
@pytest.mark.parametrize("terms", [(1000, 16, 0.002), (1000, 1, 1), (0, 0, 0.5)])
def test_the_quadratic_term_is_right_or_asked_for(tmp_path, money, power, terms):
    fuel = Quadratic(*(term * money / power**degree for degree, term in enumerate(terms)))
    row = f"{10 * power},{100 * power},{fuel.constant},{fuel.linear},{fuel.quadratic},1,1,0,1"
    (tmp_path / "units.csv").write_text(f"Pmin,Pmax,a,b,c,MU,MD,Start cost,IS\n{row}\n\nDemand\n{50 * power}\n")
    if terms[1] == 16 and power >= 1:
        assert load_case(tmp_path / "units.csv").units[0].fuel == fuel
    else:
        with pytest.raises(InputError, match="quadratic="):
            load_case(tmp_path / "units.csv")


def test_a_small_reserve(tmp_path):
    assert load_case("kazarlis10", reserve="5e-05MW").reserve[0] == 5e-5
    table = "Pmin,Pmax,No-load cost,Marginal cost,MU,MD,Start cost,IS\n0,2,0,9,1,1,0,1\n\nDemand\n1.5\n1.2\n\n"
    (tmp_path / "units.csv").write_text(table + "Reserve,0.1\n")
    with pytest.raises(InputError, match="could be MW or a share"):
        load_case(tmp_path / "units.csv")
    (tmp_path / "units.csv").write_text(table + "Reserve,0.1 MW\n")
    assert load_case(tmp_path / "units.csv").reserve == (0.1, 0.1)


def test_a_small_common_factor_of_a_matlab_display(tmp_path):
    case = Case(name="tiny", demand=[1e-4] * 3, units=[unit("A1"), unit("B7")])
    (tmp_path / "p.txt").write_text("P =\n\n   1.0e-04 *\n\n 0.1234 0.5 0.7\n 0.8766 0.5 0.3\n")
    assert load_schedule(tmp_path / "p.txt", case).power["A1"][0] == 1.234e-5
