"""Pictures of a benchmark: a panel for each case, a colour for each method."""

from collections.abc import Sequence
from itertools import permutations
from math import comb
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, StrMethodFormatter

from ucverify.case import Floats
from ucverify.experiments.experiment import BenchResult
from ucverify.experiments.scoring import gap_of, sound_costs
from ucverify.experiments.significance import ALPHA, holm, p_higher
from ucverify.experiments.trial import Trial
from ucverify.report.figures.drawing import INK, colour, label, legend, panels
from ucverify.tolerances import tolerances_of

_BOUND: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1}
_LINEAR_BELOW = 0.001  # percent
_WHOLE_FROM = 1e4  # $


def gaps(result: BenchResult) -> Figure:
    """Every feasible trial as a dot, over a box from the first to the third quartile."""
    cases, methods = _names(result)
    figure, grid = panels([label(case) for case in cases], 1.0 + 0.32 * len(methods))
    for axes, case in zip(grid, cases, strict=True):
        lower = result.lower_bounds.get(case)
        for row, method in enumerate(methods):
            costs = result.costs(case, method)
            values = _scaled(_with_a_gap(result, case, costs) if lower else costs, lower)
            if not values.size:
                words = "below the bound by the tolerance: no gap" if costs else "no feasible trial"
                axes.text(0.5, row, words, transform=axes.get_yaxis_transform(), ha="center", va="center")
                continue
            first, median, third = np.percentile(values, (25, 50, 75))
            axes.barh(row, third - first, 0.7, first, color=colour(row), alpha=0.22)
            spread = np.linspace(-0.25, 0.25, values.size) * (values.size > 1)
            axes.plot(values, row + spread, "o", markersize=3 + 2 * (values.size < 4), color=colour(row), alpha=0.8)
            axes.plot([median, median], [row - 0.35, row + 0.35], color=INK, linewidth=1.2)
        axes.use_sticky_edges = False
        if lower:
            axes.axvline(0, **_BOUND)
            span = max(axes.dataLim.x1, _LINEAR_BELOW)
            axes.set_xlim(-0.04 * span, 1.05 * span)
        axes.set_yticks(range(len(methods)), [label(method, 28 if len(cases) < 3 else 16) for method in methods])
        axes.set(ylim=(len(methods) - 0.5, -0.5), xlabel="Gap, %" if lower else "Cost, $")
        axes.xaxis.set_major_locator(MaxNLocator(4 if lower else 3, steps=[1, 2, 5, 10]))
        axes.grid(axis="x")
    return figure


def convergence(result: BenchResult, by: Literal["iteration", "evaluations"] = "evaluations") -> Figure:
    """The mean of the best cost so far, in a band from the best to the worst trial."""
    cases, methods = _names(result)
    cases = [case for case in cases if any(t.history for method in methods for t in result.groups[case, method])]
    figure, grid = panels([label(case) for case in cases], 2.7 if len(cases) > 1 else 3.4)
    drawn = set()
    for axes, case in zip(grid, cases, strict=True):
        lower = result.lower_bounds.get(case)
        for index, method in enumerate(methods):
            if trials := [trial for trial in result.groups[case, method] if trial.history]:
                steps, costs = _curves(trials, 0 if by == "iteration" else 1)
                values = _scaled(costs, lower)
                band = (values.min(axis=0), values.max(axis=0))
                axes.fill_between(steps, *band, step="post", color=colour(index), alpha=0.13, linewidth=0)
                axes.step(
                    steps, values.mean(axis=0), where="post", color=colour(index), marker="o", markevery=[-1], ms=3
                )
                drawn.add(index)
        gap_axis(axes, lower)
        axes.set_xlabel(by.capitalize())
    keys = [(label(methods[index], 40), {"color": colour(index)}) for index in sorted(drawn)]
    legend(figure, keys + [("lower bound", _BOUND)] * bool(result.lower_bounds))
    return figure


def one_run(history: Sequence[tuple[int, float]], lower: float | None) -> Figure:
    figure, (axes,) = panels([""], 2.6)
    steps, costs = np.array(history).T
    axes.step(steps, _scaled(costs, lower), where="post", color=colour(0), marker="o", markevery=[-1], ms=3)
    gap_axis(axes, lower)
    axes.set_xlabel("Evaluations")
    return figure


def gap_axis(axes: Axes, lower: float | None) -> None:
    """Gaps down to the bound, on a logarithmic scale if the curves fall far. Without a bound, costs."""
    axes.grid(axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    if not lower:
        axes.set_ylabel("Best cost, $")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _short_sum(value)))
        return
    top = max(axes.dataLim.y1, _LINEAR_BELOW)
    ends = [float(np.asarray(line.get_ydata())[-1]) for line in axes.lines]
    least = min((end for end in ends if end > _LINEAR_BELOW / 100), default=top)
    if top > 20 * least:
        knee = 10 ** np.floor(np.log10(max(least, _LINEAR_BELOW)))
        axes.set_yscale("symlog", linthresh=knee, linscale=0.5)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.set_ylim(-0.25 * knee, 1.5 * top)
    else:
        axes.set_ylim(-0.04 * top, 1.05 * top)
    axes.set_ylabel("Gap, %")
    axes.axhline(0, **_BOUND)
    axes.set_title(f"bound {_short_sum(lower)} $", loc="right", fontsize=8, color="#555555")


def significance(result: BenchResult) -> Figure:
    """For each pair of methods, whether the row's is cheaper than the column's."""
    cases, methods = _names(result)
    size = len(methods)
    figure, grid = panels([label(case) for case in cases], 1.2 + 0.36 * size)
    shades = ListedColormap(["#f5c99b", "#f0f0f0", "#9ecae1"]).with_extremes(bad="white")
    for axes, case in zip(grid, cases, strict=True):
        signs = np.where(np.eye(size), np.nan, 0.0)
        for (row, column), p in cheaper(result, case).items():
            if p <= ALPHA:
                signs[row, column], signs[column, row] = 1, -1
                text = "<0.001" if p < 0.001 else f"{p:.3f}"
                axes.text(column, row, text, ha="center", va="center", fontsize=8 if size < 6 else 6)
        axes.pcolormesh(*[np.arange(size + 1) - 0.5] * 2, signs, cmap=shades, vmin=-1, vmax=1, edgecolors="white")
        names = [label(method, 16) for method in methods]
        slanted = max(map(len, names)) * size * min(len(cases), 3) > 75
        axes.set_xticks(range(size), names, rotation=35 * slanted, ha="right" if slanted else "center")
        axes.set_yticks(range(size), names)
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    words = ("the row is dearer", "no difference shown", "the row is cheaper (p)")
    legend(figure, [(text, {"color": shades(at), "linewidth": 8}) for at, text in enumerate(words)][::-1])
    return figure


def cheaper(result: BenchResult, case: str) -> dict[tuple[int, int], float]:
    """Corrected p-values that one method (by its position) is cheaper than another. A single trial shows nothing."""
    costs = [sound_costs(result.groups[case, method]) for method in _names(result)[1]]
    resolution = tolerances_of(result.experiment.case_named(case)).proof
    pairs = [(a, b) for a, b in permutations(range(len(costs)), 2) if min(len(costs[a]), len(costs[b])) > 1]
    raw = {(a, b): p_higher(costs[a], costs[b], resolution) for a, b in pairs}
    # The gate takes a few equal costs for a deterministic solver's. A claim for print gets the chance of that order.
    corrected = holm([1 / comb(len(costs[a] + costs[b]), len(costs[a])) if p == 0 else p for (a, b), p in raw.items()])
    return {pair: p for pair, p in zip(pairs, corrected, strict=True) if p is not None}


def _names(result: BenchResult) -> tuple[list[str], list[str]]:
    return [case.name for case in result.experiment.cases], [method.name for method in result.experiment.methods]


def _short_sum(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= _WHOLE_FROM else f"{amount:,.7g}"


def _with_a_gap(result: BenchResult, name: str, costs: Sequence[float]) -> list[float]:
    case = result.experiment.case_named(name)
    return [cost for cost in costs if gap_of(case, cost, result.lower_bounds[name]) is not None]


def _scaled(costs: Sequence[float] | Floats, lower: float | None) -> Floats:
    values = np.array(costs, dtype=float)
    return 100 * np.maximum(values - lower, 0) / abs(lower) if lower else values


def _curves(trials: Sequence[Trial], axis: int) -> tuple[Floats, Floats]:
    """The trials' best costs on common steps, from where each of them has one."""
    histories = [np.array(trial.history) for trial in trials]
    first, last = (max(history[at, axis] for history in histories) for at in (0, -1))
    steps = np.unique(np.linspace(first, last, 201).round())
    return steps, np.array([h[np.searchsorted(h[:, axis], steps, side="right") - 1, 2] for h in histories])
