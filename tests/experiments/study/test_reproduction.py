import json

import pytest

from support import SHARED, needs_shared, run_cli
from ucverify import InputError, reproduce
from ucverify.cases.paper import printed_rows


def test_the_study_sets_ours_beside_the_printed_figures(tmp_path):
    done = run_cli("reproduce", "--quick", "--size", 10, "--size", 20, "--trials", 1, "--out", tmp_path, "--json")
    assert done.returncode == 0, done.stderr
    study = json.loads(done.stdout)
    assert [len(study["tables"][number]) for number in "234"] == [14, 2, 8]
    twenty = study["tables"]["3"][1]
    assert twenty["printed_mean"] == 1_124_477.52
    assert twenty["printed_mean_gap"] == pytest.approx(1_124_477.52 / 1_123_297.43 - 1, abs=1e-8)
    assert twenty["mean_gap"] == pytest.approx(twenty["mean"] / 1_123_297.43 - 1, abs=1e-8)
    notes = {row["method"]: row["note"] for row in study["tables"]["2"]}
    assert "impossible" in notes["IBPSO"] and "above worst" in notes["brGA"] and "tcold" in notes["SA"]
    assert len(study["impossible"]) == 5
    for name in ("table2.csv", "table3.md", "table4.tex", "report.html"):
        assert "563" in (tmp_path / name).read_text()
    assert len(list(tmp_path.glob("figures/figure[123]-*.png"))) == 3


def test_only_the_papers_sizes():
    with pytest.raises(InputError, match="the paper has"):
        reproduce(sizes=[30])


@needs_shared
def test_the_bundled_figures_are_those_of_the_papers_text():
    text = (SHARED / "paper" / "wang2019.txt").read_text()
    for row in printed_rows():
        lead = {2: [row.method, row.trials, row.population, row.iterations], 3: [row.units], 4: [row.method]}[row.table]
        costs = [cost and f"{cost:,}" for cost in (row.best, row.mean, row.worst)]
        cells = [*lead, *costs, *[row.std] * (row.table == 2), row.seconds]
        assert "".join("-" if cell is None else str(cell) for cell in cells) + "\n" in text + "\n"
