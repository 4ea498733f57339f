"""How the best cost falls during a search: of one run, or of each method in a benchmark."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, StrMethodFormatter

from ucverify.case import Floats
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.trials.trial import Trial
from ucverify.report.figures.drawing import (
    ROUND_STEPS,
    colour,
    label,
    label_cost_axis,
    legend_below,
    legend_entry,
    panels,
)
from ucverify.report.figures.gaps import BOUND_LINE, SHORTEST_GAP_AXIS, gap_limits, gaps_or_costs

Effort = Literal["iteration", "evaluations"]
"""What the horizontal axis counts."""

_POINTS_OF_A_CURVE = 201
_CLOSED_GAP = 1e-5  # percent
_LARGEST_LINEAR_FALL = 20  # the factor from the largest gap to the least
_WHOLE_DOLLARS_FROM = 1e4


def run_convergence_figure(history: Sequence[tuple[int, float]], lower_bound: float | None) -> Figure:
    """One run, from its pairs of evaluations and best cost."""
    figure, (axes,) = panels([""], height=2.6)
    evaluations, costs = np.array(history).T
    _draw_curve(axes, evaluations, gaps_or_costs(costs, lower_bound), colour(0))
    _draw_axes(axes, "evaluations", lower_bound)
    return figure


def convergence_figure(result: BenchResult, effort: Effort = "evaluations") -> Figure:
    """A panel for each case and a curve for each method, of those whose trials have a history."""
    recorded = [trial for trial in result.trials if trial.history]
    recorded_cases = {trial.case for trial in recorded}
    recorded_methods = {trial.method for trial in recorded}
    cases = [case.name for case in result.experiment.cases if case.name in recorded_cases]
    colours = {
        method.name: colour(index)
        for index, method in enumerate(result.experiment.methods)
        if method.name in recorded_methods
    }

    figure, grid = panels([label(case) for case in cases], height=2.7 if len(cases) > 1 else 3.4)
    for axes, case in zip(grid, cases, strict=True):
        lower_bound = result.lower_bounds.get(case)
        for method, shade in colours.items():
            trials = [trial for trial in result.groups[case, method] if trial.history]
            if trials:
                steps, costs = _on_common_steps(trials, effort)
                _draw_mean_in_band(axes, steps, gaps_or_costs(costs, lower_bound), shade)
        _draw_axes(axes, effort, lower_bound)

    entries = [legend_entry(label(method, longest=40), color=shade) for method, shade in colours.items()]
    if result.lower_bounds:
        entries.append(legend_entry("lower bound", **BOUND_LINE))
    legend_below(figure, entries)
    return figure


def _on_common_steps(trials: Sequence[Trial], effort: Effort) -> tuple[Floats, Floats]:
    """Steps from where every trial has a cost to where the last one ends, and a row of best costs for each trial."""
    histories = [_history(trial, effort) for trial in trials]
    first = max(spent[0] for spent, _ in histories)
    last = max(spent[-1] for spent, _ in histories)
    steps = np.unique(np.linspace(first, last, _POINTS_OF_A_CURVE).round())
    rows = []
    for spent, costs in histories:
        latest_improvement = np.searchsorted(spent, steps, side="right") - 1
        rows.append(costs[latest_improvement])
    return steps, np.array(rows)


def _history(trial: Trial, effort: Effort) -> tuple[Floats, Floats]:
    """The effort spent at each improvement, and the cost that it reached."""
    iterations, evaluations, costs = np.array(trial.history).T
    spent = iterations if effort == "iteration" else evaluations
    return spent, costs


def _draw_mean_in_band(axes: Axes, steps: Floats, trials: Floats, shade: str) -> None:
    """The mean over the rows of `trials`, in a band from the best to the worst."""
    best = trials.min(axis=0)
    worst = trials.max(axis=0)
    axes.fill_between(steps, best, worst, step="post", color=shade, alpha=0.13, linewidth=0)
    _draw_curve(axes, steps, trials.mean(axis=0), shade)


def _draw_curve(axes: Axes, steps: Floats, values: Floats, shade: str) -> None:
    axes.step(steps, values, where="post", color=shade, marker="o", markevery=[-1], markersize=3)


def _draw_axes(axes: Axes, effort: Effort, lower_bound: float | None) -> None:
    axes.grid(axis="y")
    axes.set_xlabel(effort.capitalize())
    axes.xaxis.set_major_locator(MaxNLocator(nbins=4, integer=True, min_n_ticks=1, steps=ROUND_STEPS))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    if lower_bound:
        _scale_gap_axis(axes)
        axes.set_ylabel("Gap, %")
        axes.axhline(0, **BOUND_LINE)
        axes.set_title(f"bound {_short_sum(lower_bound)} $", loc="right", fontsize=8, color="#555555")
    else:
        label_cost_axis(axes.yaxis, "Best cost")


def _scale_gap_axis(axes: Axes) -> None:
    """Down to the bound. If the curves fall far, the scale is logarithmic but for a linear piece around 0."""
    largest = max(axes.dataLim.y1, SHORTEST_GAP_AXIS)
    final_gaps = [float(np.asarray(line.get_ydata())[-1]) for line in axes.lines]
    least = min((gap for gap in final_gaps if gap > _CLOSED_GAP), default=largest)
    if largest <= _LARGEST_LINEAR_FALL * least:
        axes.set_ylim(gap_limits(largest))
        return
    linear_below = 10 ** np.floor(np.log10(max(least, SHORTEST_GAP_AXIS)))
    axes.set_yscale("symlog", linthresh=linear_below, linscale=0.5)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{gap:g}"))
    axes.set_ylim(bottom=-0.25 * linear_below, top=1.5 * largest)


def _short_sum(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= _WHOLE_DOLLARS_FROM else f"{amount:,.7g}"
