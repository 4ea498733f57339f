"""The commitment of a checked schedule: a row for each unit, a column for each hour."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ucverify.api.check_result import CheckResult
from ucverify.case import Floats
from ucverify.report.figures.drawing import VIOLATION_RED, new_figure
from ucverify.report.figures.fleet_rows import MOST_IN_THE_CASES_ORDER, FleetRows, fleet_rows
from ucverify.report.figures.hours import HALF_CELL, Strip, spans, strips_of
from ucverify.report.figures.rows import MOST_VECTOR_MARKS, frame_cells, shade_cells
from ucverify.report.usage import owner_of

_ROW_HEIGHT = 0.22  # inches
_THIN_ROW_HEIGHT = 0.125  # inches, which hold small type
_LOWEST_GRID = 0.66  # inches, which leave room for the label of the colour bar
_MARGIN_HEIGHT = 0.9  # inches
_AXIS_HEIGHT = 0.4  # inches
_OFF_GREY = "#f4f4f4"

_MOST_ROWS = 100  # in all strips together
_LEAST_ROWS_A_STRIP = 20


@dataclass(frozen=True)
class _HeatMap:
    rows: FleetRows
    loading: Floats  # in per cent, rows by hours; NaN where all are off
    crosses: set[tuple[int, int]]  # the hour and the row of each unit's violation
    failed_hours: set[int]
    is_roomy: bool


def commitment_figure(result: CheckResult) -> Figure:
    """Cells are shaded by loading. A cross marks a unit's violation, a frame an hour's."""
    strips = strips_of(result.case)
    heat_map = _heat_map(result, len(strips))
    row_height = _ROW_HEIGHT if heat_map.is_roomy else _THIN_ROW_HEIGHT
    grid_height = max(row_height * len(heat_map.loading), _LOWEST_GRID)
    figure = new_figure(_MARGIN_HEIGHT + len(strips) * (grid_height + _AXIS_HEIGHT))
    for axes, strip in zip(figure.subplots(len(strips), squeeze=False)[:, 0], strips, strict=True):
        _draw_strip(axes, result, heat_map, strip)
    return figure


def draw_commitment(axes: Axes, result: CheckResult) -> None:
    """The whole horizon in one panel."""
    _draw_strip(axes, result, _heat_map(result, strips=1), Strip.whole(result.case))


def _heat_map(result: CheckResult, strips: int) -> _HeatMap:
    case = result.case
    on, power = result._tables
    place_of = {unit.name: place for place, unit in enumerate(case.units)}
    breaches = set()
    failed_hours = set()
    for violation in result.violations:
        if violation.hour is None:  # a wrong claim
            continue
        if violation.unit in place_of and owner_of(violation) == "unit":
            breaches.add((violation.hour, place_of[violation.unit]))
        else:
            failed_hours.add(violation.hour)

    most_rows = max(_MOST_ROWS // strips, _LEAST_ROWS_A_STRIP)
    rows = fleet_rows(case.units, on, {place for _, place in breaches}, most_rows)
    p_max = np.array([unit.p_max for unit in case.units])
    loading = np.full((len(rows.members), case.hours), np.nan)
    row_of: dict[int, int] = {}
    for row, members in enumerate(map(list, rows.members)):
        is_on = on[members].any(axis=0)
        loading[row, is_on] = 100 * power[members].sum(axis=0)[is_on] / (p_max[members].sum() or 1.0)
        row_of |= dict.fromkeys(members, row)
    crosses = {(hour, row_of[place]) for hour, place in breaches}
    return _HeatMap(rows, loading, crosses, failed_hours, is_roomy=strips * len(loading) <= MOST_IN_THE_CASES_ORDER)


def _draw_strip(axes: Axes, result: CheckResult, heat_map: _HeatMap, strip: Strip) -> None:
    _shade_loading(axes, heat_map, strip)
    line_width, type_size = (0.8, 9) if heat_map.is_roomy else (0.3, 7)
    frame_cells(axes, result.case, strip, heat_map.rows.labels, line_width=line_width, type_size=type_size)
    _mark_violations(axes, heat_map, strip, result.case.step)
    if strip.is_first:
        _explain(axes, heat_map)


def _shade_loading(axes: Axes, heat_map: _HeatMap, strip: Strip) -> None:
    blues = colormaps["Blues"](np.linspace(0.3, 0.9, 64))  # without the palest, which would look off
    image = shade_cells(axes, heat_map.loading, strip, shades=blues, most=100, absent=_OFF_GREY)
    if strip.is_first:
        share = min(1.0, MOST_IN_THE_CASES_ORDER / 2 / len(heat_map.loading))
        right_margin = axes.inset_axes(bounds=(1.015, 1 - share, 0.015, share))
        axes.figure.colorbar(image, cax=right_margin, label="Output, % of maximum")


def _mark_violations(axes: Axes, heat_map: _HeatMap, strip: Strip, step: str) -> None:
    """The first strip gets a mark of each kind, even an empty one, for its legend."""
    if heat_map.crosses:
        crosses = sorted((hour, row) for hour, row in heat_map.crosses if hour in strip.hours)
        axes.scatter(
            [hour for hour, _ in crosses],
            [row for _, row in crosses],
            s=110 if heat_map.is_roomy else 55,
            marker="X",
            color=VIOLATION_RED,
            edgecolors="white",
            linewidths=0.7,
            label="a unit breaks a rule",
            zorder=4,
            clip_on=False,
            in_layout=False,
            rasterized=len(crosses) > MOST_VECTOR_MARKS,
        )
    if heat_map.failed_hours:
        all_rows = (-HALF_CELL, len(heat_map.loading))
        failed = spans(hour for hour in heat_map.failed_hours if hour in strip.hours)
        frames = axes.broken_barh(failed, all_rows, facecolor="none", edgecolor=VIOLATION_RED, linewidth=1.4)
        frames.set(label=f"the {step} breaks a rule", zorder=3, clip_on=False, in_layout=False)


def _explain(axes: Axes, heat_map: _HeatMap) -> None:
    has_marks = bool(heat_map.crosses or heat_map.failed_hours)
    if has_marks:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.2)
    if heat_map.rows.caption:
        axes.set_title(heat_map.rows.caption, fontsize=9, pad=24 if has_marks else 6)
