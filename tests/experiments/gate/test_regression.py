import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from experiments import toy

from support import run_cli
from ucverify import InputError, bench, regress
from ucverify.testing import assert_no_regression

STORED = Path(__file__).parents[1] / "stored"
NOISY = f"{toy.FILE}:noisy"


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    folder = tmp_path_factory.mktemp("baseline")
    bench(toy.case("<a & b>\x1b"), NOISY, trials=12, jobs=1, out=folder)
    return folder


def test_our_own_bcso_is_no_worse():
    assert_no_regression(STORED / "bcso", max_gap=0.005, timeout=600, jobs=1)


def test_our_own_milp_proves_the_same_optimum():
    assert_no_regression(STORED / "milp", max_gap=0, timeout=600, jobs=1)


def test_an_unchanged_solver_passes_and_the_folder_is_only_read(baseline):
    files = {path: path.read_bytes() for path in baseline.rglob("*") if path.is_file()}
    result = regress(baseline, jobs=1)
    assert result.passed and result.rows[0].mean == result.rows[0].mean_before
    assert files == {path: path.read_bytes() for path in baseline.rglob("*") if path.is_file()}


def test_a_worse_solver_exits_1_with_a_table_and_junit(baseline, tmp_path, monkeypatch):
    monkeypatch.setenv("TOY_WORSE", "3")
    done = run_cli("regress", baseline, "--junit", tmp_path / "gate.xml", "--jobs", 1)
    assert done.returncode == 1, done.stderr
    assert "WORSE" in done.stdout and "rose by 21.00 $" in done.stdout and "\x1b" not in done.stdout
    suite = ElementTree.parse(tmp_path / "gate.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("1", "1")
    assert suite.find("testcase").get("name").startswith("<a & b>")
    assert "rose by 21.00 $" in suite.find("testcase/failure").get("message")


def test_another_method_takes_the_stored_ones_place(baseline):
    with pytest.raises(AssertionError, match=r"against .*noisy: 12 trials newly infeasible; seed 0: .*hour 1"):
        assert_no_regression(baseline, method=lambda case, seed: toy.waste(0) * 0, jobs=1)


def test_a_gap_limit_gets_a_bound_if_none_was_stored(baseline):
    result = regress(baseline, method=toy.by_seed, max_gap=0.001, seed=0, trials=3, jobs=1)
    assert result.rows[0].reasons == (
        "1 trial above the gap limit of 0.1000%; seed 2 costs 12,014.00 $, a gap of 0.1167%",
    )


def test_a_changed_milp_optimum_is_caught(tmp_path):
    """The stored case gets dearer fuel, as if today's model priced it differently."""
    bench(toy.case(), "milp", trials=1, out=tmp_path)
    plan = json.loads((tmp_path / "experiment.json").read_text())
    plan["cases"][0]["units"][0]["fuel"]["constant"] = 0.01
    (tmp_path / "experiment.json").write_text(json.dumps(plan))
    assert "the optimum changed from 12,000.00 $ to 12,000.24 $" in regress(tmp_path).findings[0]


def test_what_cannot_be_gated_is_refused(baseline, tmp_path):
    with pytest.raises(InputError, match="holds no benchmark"):
        regress(tmp_path)
    with pytest.raises(InputError, match="not 'bcso'"):
        regress(baseline, against="bcso")
    with pytest.raises(InputError, match="max_gap"):
        regress(baseline, max_gap=float("nan"))
    partial = shutil.copytree(baseline, tmp_path / "partial")
    min(partial.glob("trials/*")).unlink()
    with pytest.raises(InputError, match="1 of its trials are missing"):
        regress(partial)
