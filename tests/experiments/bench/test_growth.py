"""A folder gains seeds, methods and cases, and runs only what is new."""

import json
from dataclasses import replace

import pytest
from experiments import toy

from ucverify import InputError, bench, load_bench, regress
from ucverify.report.pages import write_report

SMALL = toy.case("small", demand=20)


def lean(case, seed):
    return toy.waste(0)


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("TOY_LOG", str(tmp_path / "log"))
    monkeypatch.setenv("TOY_HOLD", "0")
    return tmp_path / "log"


def test_a_folder_that_grows_evenly_equals_one_that_ran_at_once(tmp_path, log):
    out = tmp_path / "out"
    bench(toy.case(), toy.by_seed, trials=2, jobs=1, out=out)
    assert bench(toy.case(), toy.by_seed, trials=3, jobs=1, out=out).resumed == 2
    assert bench(toy.case(), lean, trials=3, jobs=1, out=out).resumed == 3
    grown = bench([toy.case(), SMALL], [toy.by_seed, lean], trials=3, jobs=1, out=out)
    assert [call.seed for call in toy.calls(log)] == [0, 1, 2, 0, 1, 2]
    assert [(row.case, row.method, row.trials, row.mean) for row in grown.rows] == [
        ("toy", "by_seed", 3, 12_007),
        ("toy", "lean", 3, 12_000),
        ("small", "by_seed", 3, 4_807),
        ("small", "lean", 3, 4_800),
    ]
    assert "uneven_seeds" not in json.loads((out / "experiment.json").read_text())
    assert load_bench(out).trials == grown.trials
    assert bench(SMALL, lean, trials=1, out=out).trials == grown.trials  # to ask for less loses nothing


def test_a_folder_that_grows_unevenly_opens_draws_and_gates(tmp_path, log):
    out = tmp_path / "out"
    bench(toy.case(), toy.by_seed, trials=2, jobs=1, out=out)
    bench(toy.case(), toy.by_seed, seed=7, trials=1, jobs=1, out=out)
    bench(SMALL, lean, trials=1, jobs=1, out=out)
    stored = load_bench(out)
    assert [call.seed for call in toy.calls(log)] == [0, 1, 7]
    assert (stored.missing, [row.trials for row in stored.rows]) == (0, [3, 1])
    assert list(stored.experiment.seeds_of("toy", "by_seed")) == [0, 1, 7]
    assert not stored.experiment.seeds_of("toy", "lean") and not stored.comparison.pairs
    write_report(stored, tmp_path / "page.html")
    assert "not all for each" in (tmp_path / "page.html").read_text()

    gate = regress(out, jobs=1)
    assert gate.passed and {trial.key for trial in gate.current.trials} == {trial.key for trial in stored.trials}
    assert not regress(out, method=toy.by_seed, against="lean", seed=5, jobs=1).passed

    plan = json.loads((out / "experiment.json").read_text())
    plan["uneven_seeds"][0]["method"] = "other"
    (out / "experiment.json").write_text(json.dumps(plan))
    with pytest.raises(InputError, match=r"experiment\.json: uneven_seeds: .* 'other'"):
        load_bench(out)


@pytest.mark.long
def test_a_case_with_another_default_tolerance_may_join_but_a_given_tolerance_may_not(tmp_path):
    tiny = replace(toy.case("tiny"), demand=(0.005,) * 24, units=[_shrunk(u) for u in toy.case().units])
    bench(toy.case(), lean, trials=1, jobs=1, out=tmp_path)
    with pytest.raises(InputError, match=r"its tolerance is 0\.01, not 0\.5"):
        bench(SMALL, lean, trials=1, tolerance=0.5, out=tmp_path)
    ordinary, small = sorted(bench(tiny, lean, trials=1, jobs=1, out=tmp_path).trials, key=lambda t: -t.tolerance)
    assert ordinary.tolerance == 0.01 and small.tolerance < 1e-5
    assert bench(toy.case(), lean, trials=1, out=tmp_path).resumed == 2


def _shrunk(unit):
    return replace(unit, p_min=0.001, p_max=0.01)


def test_a_second_run_in_a_folder_is_refused_while_the_first_lasts(tmp_path):
    refusals = []

    def start_another(fraction, text):
        with pytest.raises(InputError, match="another benchmark is running") as refusal:
            bench(SMALL, "bcso", out=tmp_path)
        refusals.append(refusal)

    first = bench(toy.case(), "ga", trials=1, iterations=1, jobs=1, out=tmp_path, progress=start_another)
    assert refusals and len(first.trials) == 1
