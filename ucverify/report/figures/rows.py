"""A panel with a row for each unit, line or store, and a shaded cell for each step."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.image import AxesImage

from ucverify.case import Bools, Case, Floats
from ucverify.report.figures.drawing import label
from ucverify.report.figures.hours import HALF_CELL, Strip, draw_hour_axis, hour_edges

MARGIN_HEIGHT = 1.0  # inches

_ROW_HEIGHT = 0.2  # inches
_LOWEST = 1.0  # inches, which leave room for the label of the colour bar
_TALLEST = 6.0  # inches
_MOST_HOURS_WITH_GRID_LINES = 72
_UNKNOWN_GREY = "#c8c8c8"
_ROW_WIDTH = 560  # points, roughly
_LARGEST_MARK = 10.0  # points across
_SMALLEST_MARK = 3.0
MOST_VECTOR_MARKS = 3000  # more would make an SVG file huge


def rows_height(rows: int) -> float:
    return min(max(_ROW_HEIGHT * rows, _LOWEST), _TALLEST)


def draw_rows(
    axes: Axes, case: Case, names: Sequence[str], values: Floats, *, shades: Floats, most: float, title: str
) -> None:
    """`values` are rows by steps, and are shaded from 0 to `most`. NaN is grey."""
    whole = Strip.whole(case)
    image = shade_cells(axes, values.clip(0, most), whole, shades=shades, most=most, absent=_UNKNOWN_GREY)
    axes.figure.colorbar(image, cax=axes.inset_axes(bounds=(1.015, 0, 0.015, 1)), label=title)
    frame_cells(axes, case, whole, [label(name, longest=22) for name in names], line_width=0.8, type_size=8)


def shade_cells(axes: Axes, values: Floats, strip: Strip, *, shades: Floats, most: float, absent: str) -> AxesImage:
    """The strip's part of `values`, from 0 to `most`. NaN has the colour `absent`."""
    return axes.imshow(
        values[:, strip.columns],
        cmap=ListedColormap(shades).with_extremes(bad=absent),
        vmin=0,
        vmax=most,
        aspect="auto",
        interpolation="nearest",
        extent=(strip.edges[0], strip.edges[-1], len(values) - HALF_CELL, -HALF_CELL),
    )


def frame_cells(
    axes: Axes, case: Case, strip: Strip, labels: Sequence[str], *, line_width: float, type_size: int
) -> None:
    """White lines between the cells, and both axes."""
    rows = len(labels)
    edges = hour_edges(case)
    axes.hlines(np.arange(rows) + HALF_CELL, edges[0], edges[-1], color="white", linewidth=line_width)
    if case.hours <= _MOST_HOURS_WITH_GRID_LINES:
        axes.vlines(edges[:-1], -HALF_CELL, rows - HALF_CELL, color="white", linewidth=line_width)
    axes.set_yticks(range(rows), labels, fontsize=type_size)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    draw_hour_axis(axes, case, strip)
    axes.set_ylim(rows - HALF_CELL, -HALF_CELL)  # the first row at the top


def mark_cells(axes: Axes, is_marked: Bools, meaning: str, *, marker: str, color: str, size: float = 1.0) -> None:
    """`size` is a share of the largest mark that a cell has room for."""
    rows, steps = np.nonzero(is_marked)
    if not rows.size:
        return
    across = min(max(_ROW_WIDTH / is_marked.shape[1], _SMALLEST_MARK), _LARGEST_MARK)
    axes.scatter(
        steps + 1,
        rows,
        s=size * across**2,
        marker=marker,
        color=color,
        edgecolors="white",
        linewidths=0.06 * across,
        label=meaning,
        zorder=4,
        clip_on=False,
        rasterized=rows.size > MOST_VECTOR_MARKS,
    )


def legend_above(axes: Axes) -> None:
    marks, _ = axes.get_legend_handles_labels()
    if marks:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(marks), borderaxespad=0.2, handletextpad=0.1)
