import highspy
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from support import edge_cases, run_cli
from ucverify import load_case
from ucverify.models import build_model


def test_the_pyomo_model_can_be_changed_and_solved_by_its_user():
    case = next(case for case, _ in edge_cases() if case.name == "stop-cost")
    model = build_model(case)
    assert model.group[1].members == ("sticky",)
    assert Highs().solve(model).incumbent_objective == pytest.approx(1100)
    model.outage = pyo.Constraint(expr=model.group[1].on[0] == 0)
    assert Highs().solve(model).incumbent_objective == pytest.approx(2 * 510 + 500)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_an_exported_file_gives_a_bound_just_below_the_optimum(tmp_path, suffix):
    path = tmp_path / f"model.{suffix}"
    assert run_cli("export", "kazarlis10", path).returncode == 0
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    assert 563_930 < highs.getObjectiveValue() <= 563_937.69
    assert "already exists" in run_cli("export", "kazarlis10", path).stderr


def test_constraints_that_cannot_bind_are_left_out():
    block = build_model(load_case("kazarlis20"), grouped=True).group[0]
    assert block.members == ("G1", "G11")
    assert not hasattr(block, "ramps") and not hasattr(block, "available")
