import pytest

from ucverify.report.figures.convergence import convergence_figure
from ucverify.report.figures.significance import p_cheaper


def test_only_the_cheaper_method_is_called_cheaper(benchmark):
    p = p_cheaper(benchmark, "kazarlis20")
    assert set(p) == {(0, 1), (1, 0)} and p[0, 1] < 0.01 < p[1, 0]


def test_convergence_ends_at_the_mean_gap(benchmark):
    line = convergence_figure(benchmark).axes[0].lines[0]
    assert line.get_ydata()[-1] == pytest.approx(100 * benchmark.rows[0].mean_gap, abs=1e-5)
