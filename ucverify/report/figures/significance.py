"""Which methods of a benchmark are significantly cheaper than which: a matrix for each case."""

from collections.abc import Mapping
from itertools import permutations
from math import comb

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.trials.scoring import sound_costs
from ucverify.experiments.trials.significance import ALPHA, holm, p_higher
from ucverify.report.figures.drawing import MOST_PANELS_IN_A_ROW, label, legend_below, legend_entry, panels
from ucverify.tolerances import tolerances_of

_ROW_HEIGHT = 0.36  # inches
_MARGIN_HEIGHT = 1.2  # inches
_MOST_METHODS_IN_LARGE_TYPE = 5
_MOST_LEVEL_CHARACTERS = 75  # of names across the whole figure; more are slanted
_LEAST_PRINTED_P = 0.001

# What a cell says of its row's method, and its colour.
_DEARER = -1
_UNDECIDED = 0
_CHEAPER = 1
_COLOURS = {_DEARER: "#f5c99b", _UNDECIDED: "#f0f0f0", _CHEAPER: "#9ecae1"}
_MEANINGS = {_CHEAPER: "the row is cheaper (p)", _UNDECIDED: "no difference shown", _DEARER: "the row is dearer"}


def significance_figure(result: BenchResult) -> Figure:
    """For each pair of methods, whether the row's is cheaper than the column's."""
    cases = [case.name for case in result.experiment.cases]
    names = [label(method.name, longest=16) for method in result.experiment.methods]
    names_across = len(names) * min(len(cases), MOST_PANELS_IN_A_ROW)
    slanted = names_across * max(map(len, names)) > _MOST_LEVEL_CHARACTERS

    height = _MARGIN_HEIGHT + _ROW_HEIGHT * len(names)
    figure, grid = panels([label(case) for case in cases], height=height)
    for axes, case in zip(grid, cases, strict=True):
        _draw_matrix(axes, len(names), p_cheaper(result, case))
        _name_methods(axes, names, slanted=slanted)
    entries = [legend_entry(text, color=_COLOURS[outcome], linewidth=8) for outcome, text in _MEANINGS.items()]
    legend_below(figure, entries)
    return figure


def p_cheaper(result: BenchResult, case: str) -> dict[tuple[int, int], float]:
    """Holm-corrected p-values that one method is cheaper than another, by the positions of the two.

    A method with a single trial shows nothing, and is left out.
    """
    costs = [sound_costs(result.groups[case, method.name]) for method in result.experiment.methods]
    resolution = tolerances_of(result.experiment.case_named(case)).proof
    comparable = [position for position, own in enumerate(costs) if len(own) > 1]
    pairs = list(permutations(comparable, 2))
    corrected = holm([_p_value(costs[row], costs[column], resolution) for row, column in pairs])
    return {pair: p for pair, p in zip(pairs, corrected, strict=True) if p is not None}


def _p_value(cheaper: list[float], dearer: list[float], resolution: float) -> float | None:
    p = p_higher(cheaper, dearer, resolution)
    if p == 0:
        # The gate takes a few equal costs for a deterministic solver's. A claim for print gets the chance that
        # all of one method's trials come before all of the other's.
        return 1 / comb(len(cheaper) + len(dearer), len(cheaper))
    return p


def _draw_matrix(axes: Axes, methods: int, p_values: Mapping[tuple[int, int], float]) -> None:
    outcomes = np.full((methods, methods), _UNDECIDED, dtype=float)
    np.fill_diagonal(outcomes, np.nan)
    type_size = 8 if methods <= _MOST_METHODS_IN_LARGE_TYPE else 6
    for (row, column), p in p_values.items():
        if p <= ALPHA:
            outcomes[row, column] = _CHEAPER
            outcomes[column, row] = _DEARER
            text = f"<{_LEAST_PRINTED_P}" if p < _LEAST_PRINTED_P else f"{p:.3f}"
            axes.text(column, row, text, ha="center", va="center", fontsize=type_size)
    edges = np.arange(methods + 1) - 0.5
    shades = ListedColormap(list(_COLOURS.values())).with_extremes(bad="white")
    axes.pcolormesh(edges, edges, outcomes, cmap=shades, vmin=_DEARER, vmax=_CHEAPER, edgecolors="white")


def _name_methods(axes: Axes, names: list[str], *, slanted: bool) -> None:
    positions = range(len(names))
    if slanted:
        axes.set_xticks(positions, names, rotation=35, ha="right")
    else:
        axes.set_xticks(positions, names)
    axes.set_yticks(positions, names)
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
