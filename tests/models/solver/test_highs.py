"""The driver, against the ways in which HiGHS is known to mislead."""

import os
from dataclasses import replace
from math import inf

import pytest

from ucverify import NoAnswerError, load_case
from ucverify.models import build_model
from ucverify.models.solver.highs import LinearProgram, solve_mip
from ucverify.models.solver.matrix import compile_model

OPTIMUM = 563_937.69


@pytest.fixture(scope="module")
def compiled():
    return compile_model(build_model(load_case("kazarlis10"), fuel_error=1e-3))


def test_a_misspelt_option_is_an_error(compiled):
    with pytest.raises(NoAnswerError, match="mip_rel_gapp"):
        solve_mip(compiled[0], {"mip_rel_gapp": 0.1})


def test_a_time_limit_is_no_error_and_gives_no_false_bound(compiled):
    outcome = solve_mip(compiled[0], {"time_limit": 1e-9})
    assert outcome.solution is None
    assert outcome.bound < OPTIMUM


def test_optimal_within_a_gap_reports_the_dual_bound_and_the_gap_does_not_stick(compiled):
    loose = solve_mip(compiled[0], {"mip_rel_gap": 0.05})
    tight = solve_mip(compiled[0], {})
    assert loose.bound < tight.bound <= OPTIMUM
    assert loose.bound < loose.objective


def test_threads_can_change_and_every_interim_bound_is_true(compiled):
    for threads in (1, 2, 1):
        heard = []
        outcome = solve_mip(
            compiled[0], {"threads": threads}, should_stop=lambda b, _, heard=heard: bool(heard.append(b))
        )
        assert 0.999 * OPTIMUM < outcome.bound <= OPTIMUM
        assert 0 < max(heard) <= outcome.objective + 1e-6


def test_stopping_keeps_the_incumbent(compiled):
    outcome = solve_mip(compiled[0], {"mip_rel_gap": 0.0}, should_stop=lambda bound, objective: objective < inf)
    assert outcome.bound <= outcome.objective == pytest.approx(compiled[0].cost @ outcome.solution + compiled[0].offset)


def test_an_error_in_a_callback_comes_out_whole(compiled):
    with pytest.raises(ZeroDivisionError):
        solve_mip(compiled[0], {}, on_solution=lambda solution: 1 / 0)


def test_a_warning_voids_every_bound_of_the_solve_but_keeps_its_schedule(compiled):
    rows = compiled[0].rows.copy()
    rows.data[0] = 1e-12  # HiGHS drops it, and so solves another model
    changed, heard = replace(compiled[0], rows=rows), []
    outcome = solve_mip(changed, {"mip_rel_gap": 0.05}, should_stop=lambda bound, _: bool(heard.append(bound)))
    assert "ignored" in outcome.warning
    assert {outcome.bound, *heard, LinearProgram(changed).solve().bound} == {-inf}
    assert outcome.solution is not None


def test_more_threads_than_cores_are_no_reason_for_doubt(compiled):
    outcome = solve_mip(compiled[0], {"threads": os.cpu_count() + 1, "mip_rel_gap": 0.05})
    assert outcome.warning is None
    assert 0.95 * OPTIMUM < outcome.bound <= OPTIMUM
