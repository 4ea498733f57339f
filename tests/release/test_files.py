"""The files that the release wrote open whole, and its benchmarks can be gated and resumed."""

import json
import shutil
from pathlib import Path

import pytest

import ucverify
from release import FILES, examples, observe, recorded

RESULTS = recorded("results")
BENCHMARKS = examples.benchmarks()


def read(path):
    return json.loads(path.read_text("utf-8"))


def rows_of(table):
    if table is None:
        return None
    return {name: list(row) for name, row in table.items()}


@pytest.mark.parametrize("suffix", [".json", ".json.gz", ".csv", ".xlsx"])
def test_a_case_with_every_field(suffix):
    assert ucverify.load_case(FILES / f"case{suffix}") == examples.every_field()


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_case_with_a_reserve_fraction(suffix):
    assert ucverify.load_case(FILES / f"ramped{suffix}") == examples.ramped()


def test_a_pglib_case():
    assert ucverify.load_case(FILES / "pglib.json") == examples.pglib_case()


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("case", [None, examples.every_field()], ids=["alone", "with its case"])
def test_a_schedule(suffix, case):
    schedule = ucverify.load_schedule(FILES / f"schedule{suffix}", case)
    assert schedule == examples.every_field_schedule()
    assert str(schedule.claimed_cost) == "54321.10"


@pytest.mark.parametrize("name", RESULTS["checks"])
def test_a_reference_gives_its_bound_and_its_floor(name):
    result = ucverify.check(examples.every_field(), examples.every_field_schedule(), reference=FILES / name)
    assert observe.check_figures(result) == pytest.approx(RESULTS["checks"][name], rel=1e-9)


def test_a_reference_is_also_a_schedule():
    schedule = ucverify.load_schedule(FILES / "reference.json")
    stored = read(FILES / "reference.json")
    assert rows_of(schedule.commitment) == stored["commitment"]
    assert rows_of(schedule.power) == stored["power"]


def test_a_cached_reference_is_found(reference_cache):
    case, schedule = examples.every_field(), examples.every_field_schedule()
    assert ucverify.check(case, schedule).lower_bound is None
    shutil.copytree(FILES / "cache", reference_cache, dirs_exist_ok=True)
    assert ucverify.check(case, schedule).lower_bound == RESULTS["checks"]["reference.json"]["lower_bound"]


@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_benchmark_keeps_its_plan_and_summary(name):
    result = ucverify.load_bench(FILES / name)
    plan = read(FILES / name / "experiment.json")
    experiment = result.experiment
    cases = {"kazarlis10": ucverify.load_case("kazarlis10"), "kazarlis20": ucverify.load_case("kazarlis20")}
    cases["every field"] = examples.every_field()
    assert list(experiment.cases) == [cases[case["name"]] for case in plan["cases"]]
    assert [{"name": m.name, "spec": m.spec, "source": m.digest} for m in experiment.methods] == plan["methods"]
    assert list(experiment.seeds) == list(range(plan["seed"], plan["seed"] + plan["trials"]))
    assert {key: getattr(experiment.settings, key) for key in plan["settings"]} == plan["settings"]
    assert result.lower_bounds == plan["lower_bounds"]
    for row, was in zip(result.rows, RESULTS["summaries"][name], strict=True):
        assert {key: getattr(row, key) for key in was} == pytest.approx(was, abs=1e-6)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_trial_keeps_every_value(name):
    trials = {(trial.case, trial.seed): trial for trial in ucverify.load_bench(FILES / name).trials}
    paths = list((FILES / name / "trials").iterdir())
    assert len(trials) == len(paths) > 0
    for stored in map(read, paths):
        trial = trials[stored["case"], stored["seed"]]
        assert stored.pop("format") == "ucverify-trial/1"
        schedule = stored.pop("schedule")
        values = {key: getattr(trial, key) for key in stored}
        assert json.loads(json.dumps(values, default=dict)) == stored
        if schedule is None:
            assert trial.schedule is None
        else:
            assert rows_of(trial.schedule.commitment) == schedule.get("commitment")
            assert rows_of(trial.schedule.power) == schedule.get("power")


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """A working folder with the user's solver and a copy of each benchmark."""
    shutil.copy(Path(__file__).with_name("solver.py"), tmp_path)
    for name in BENCHMARKS:
        shutil.copytree(FILES / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def assert_same_trials(result, stored):
    for now, was in zip(result.trials, stored.trials, strict=True):
        assert (now.case, now.method, now.seed, now.status) == (was.case, was.method, was.seed, was.status)
        assert now.cost == pytest.approx(was.cost, abs=0.005)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_benchmark_passes_the_gate(workplace, name):
    result = ucverify.regress(name, jobs=1)
    assert result.findings == []
    assert_same_trials(result.current, ucverify.load_bench(name))


@pytest.mark.parametrize("name", ["built-in", "user"])
def test_a_benchmark_resumes(workplace, name):
    stored = ucverify.load_bench(name)
    min((workplace / name / "trials").iterdir()).unlink()
    result = ucverify.bench(**BENCHMARKS[name], out=name, jobs=1)
    assert (result.resumed, result.missing) == (len(stored.trials) - 1, 0)
    assert_same_trials(ucverify.load_bench(name), stored)


def test_an_edited_solver_does_not_resume(workplace):
    with (workplace / "solver.py").open("a") as source:
        source.write("EDITED = True\n")
    with pytest.raises(ucverify.InputError, match="has changed"):
        ucverify.bench(**BENCHMARKS["user"], out="user", jobs=1)
