"""Figures 2 and 3 of the paper, from our trials, with the printed figures beside them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ucverify.experiments.reproduction import Study
from ucverify.report.figures.drawing import INK, colour, legend, panels

_OURS: dict[str, Any] = {"marker": "o", "markersize": 4}
_PRINTED: dict[str, Any] = {"marker": "s", "markersize": 4, "linestyle": ":", "markerfacecolor": "white"}


def mean_by_size(study: Study) -> Figure:
    figure, (costs, gaps) = panels(["Our mean cost", "Mean gap to the optimum"], 3.3)
    frame = study.to_frame(4)
    for index, (_, rows) in enumerate(frame.groupby("method", sort=False)):
        costs.bar(np.arange(len(rows)) + 0.2 * index - 0.3, rows["mean"] / 1e6, 0.2, color=colour(index))
        gaps.plot(rows["units"], 100 * rows["mean_gap"], color=colour(index), **_OURS)
        printed = rows["printed_mean_gap"]
        gaps.plot(rows["units"], 100 * printed.where(printed > -1e-6), color=colour(index), **_PRINTED)
    sizes = frame["units"].unique()
    costs.set_xticks(range(len(sizes)), sizes)
    costs.set(xlabel="Units", ylabel="Million $")
    gaps.set(ylabel="Gap, %")
    _finish(figure, gaps, study)
    return figure


def time_by_size(study: Study) -> Figure:
    figure, (axes,) = panels(["Mean time of a trial"], 3.3)
    for index, (_, rows) in enumerate(study.to_frame(4).groupby("method", sort=False)):
        axes.plot(rows["units"], rows["seconds"], color=colour(index), **_OURS)
        axes.plot(rows["units"], rows["printed_seconds"], color=colour(index), **_PRINTED)
    axes.set(yscale="log", ylabel="Seconds")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    _finish(figure, axes, study)
    return figure


def _finish(figure: Figure, axes: Axes, study: Study) -> None:
    axes.set(xlabel="Units", xticks=[len(case.units) for case in study.swarms.experiment.cases])
    axes.grid(axis="y")
    methods = study.swarms.experiment.methods
    keys = [(method.name.upper(), {"color": colour(index), "linewidth": 5}) for index, method in enumerate(methods)]
    legend(figure, [*keys, ("ours", {"color": INK, **_OURS}), ("printed", {"color": INK, **_PRINTED})])
