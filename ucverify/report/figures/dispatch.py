"""The dispatch of a checked schedule: output stacked in merit order, against what each hour needs."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from matplotlib.typing import ColorType

from ucverify.api.check_result import CheckResult
from ucverify.case import (
    Case,
    Floats,
    Unit,
    limit_series,
    table_of,
)
from ucverify.case.thermal.merit import full_load_price, merit_order
from ucverify.report.figures.drawing import INK, VIOLATION_RED, in_full, label, new_figure
from ucverify.report.figures.hours import Strip, draw_hour_axis, spans, strips_of
from ucverify.wording import counted

_HEIGHT = 3.8  # inches
_STRIP_HEIGHT = 1.9  # inches
_LEGEND_ENTRY_HEIGHT = 0.21  # inches, with its share of the margins
_MOST_UNITS_APART = 12
_BANDS_OF_A_LARGE_FLEET = 10
_MOST_HOURS_WITH_OUTLINES = 200
_RENEWABLE_GREEN = "#7fbf7b"
_CAPACITY_BLUE = "#56b4e9"
_SOURCE_TEAL = "#35978f"
_STORAGE_PURPLE = "#8073ac"
_CHARGE_LILAC = "#c2b9dd"
_LOAD_PINK = "#cc79a7"
_EXPORT_TEAL = "#a6dbd3"
_LINK_GREY = "#999999"
_SLACK_RED = "#f4a6a0"


@dataclass(frozen=True)
class _Band:
    """A layer of the stack: the hourly MW of one unit, or of several."""

    name: str
    output: Floats
    colour: ColorType
    hatch: str | None = None


def dispatch_figure(result: CheckResult) -> Figure:
    strips = strips_of(result.case)
    height = max(_HEIGHT, _STRIP_HEIGHT * len(strips))
    figure = new_figure(height)
    grid = figure.subplots(len(strips), squeeze=False, sharey=True)[:, 0]
    for axes, strip in zip(grid, strips, strict=True):
        top_down = draw_dispatch(axes, result, strip)
    names = [str(artist.get_label()) for artist in top_down]  # given outright, or Matplotlib would drop "_name"
    figure.legend(top_down, names, loc="outside right upper", fontsize=8)
    figure.set_figheight(max(height, _LEGEND_ENTRY_HEIGHT * len(names)))
    return figure


def draw_dispatch(axes: Axes, result: CheckResult, strip: Strip | None = None) -> list[Artist]:
    """Returns what a legend should list, from the top."""
    case = result.case
    strip = strip or Strip.whole(case)
    on, power = result._tables
    renewable_output = power[case.rows.renewables].sum(axis=0)
    others, withdrawals = _other_bands(case, power, result.tolerance)
    p_max = np.array([limit_series(unit, "p_max", case.hours) for unit in case.units])
    capacity = (p_max * on).sum(axis=0) + renewable_output + sum(band.output for band in others)
    bands = _thermal_bands(case, power) + others
    if case.renewables:
        bands.insert(0, _Band("renewables", renewable_output, _RENEWABLE_GREEN))

    artists = [
        *_stack(axes, case, strip, withdrawals)[::-1],
        *_stack(axes, case, strip, bands),
        *_draw_levels(axes, case, strip, capacity, withdrawals),
        *_tint_failed_hours(axes, result),
    ]
    for artist in artists:
        artist.set_rasterized(case.hours > _MOST_HOURS_WITH_OUTLINES)  # or an SVG file would be huge
    axes.set_ylabel("MW")
    if withdrawals:
        axes.use_sticky_edges = False  # or the axis would end at the lowest layer's edge
        axes.axhline(0, color=INK, linewidth=0.6)
    else:
        axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda mw, _: in_full(mw)))
    draw_hour_axis(axes, case, strip)
    return artists[::-1]


def _stack(axes: Axes, case: Case, strip: Strip, bands: list[_Band]) -> list[Artist]:
    outline = 0.3 if case.hours <= _MOST_HOURS_WITH_OUTLINES else 0.0
    layers: list[Artist] = []
    bottom = np.zeros(case.hours)
    for band in bands:
        top = bottom + band.output
        layer = axes.stairs(
            top[strip.columns],
            strip.edges,
            baseline=bottom[strip.columns],
            fill=True,
            facecolor=band.colour,
            edgecolor="white",
            linewidth=outline,
            hatch=band.hatch,
            label=band.name,
        )
        layers.append(layer)
        bottom = top
    return layers


def _draw_levels(axes: Axes, case: Case, strip: Strip, capacity: Floats, withdrawals: list[_Band]) -> list[Artist]:
    def level(name: str, mw: Floats, *, color: str = INK, linestyle: str = "-", zorder: int = 3) -> Artist:
        width = 1.3 if case.hours <= _MOST_HOURS_WITH_OUTLINES else 0.6
        return axes.stairs(
            mw[strip.columns],
            strip.edges,
            baseline=None,
            label=name,
            color=color,
            linestyle=linestyle,
            linewidth=width,
            zorder=zorder,
        )

    demand = np.array(case.demand)
    lines = [level("demand", demand)]
    need, name = demand, "demand"
    if withdrawals:  # the stack above 0 must serve those too
        need = demand - sum(band.output for band in withdrawals)
        name = "all consumption"
        lines.append(level(name, need, linestyle=":"))
    if case.required_reserve.any():
        lines.append(level(f"{name} + reserve", need + case.required_reserve, linestyle="--"))
    # Capacity often equals the need, and must not hide it.
    lines.append(level("committed capacity", capacity, color=_CAPACITY_BLUE, zorder=2))
    return lines


def _tint_failed_hours(axes: Axes, result: CheckResult) -> list[Artist]:
    hours = {violation.hour for violation in result.violations if violation.hour and violation.unit is None}
    if not hours:
        return []
    full_height = (0, 1)
    tint = axes.broken_barh(
        spans(hours), full_height, transform=axes.get_xaxis_transform(), color=VIOLATION_RED, alpha=0.25
    )
    tint.set(label="balance or reserve fails", linewidth=0, zorder=0)
    return [tint]


def _other_bands(case: Case, power: Floats, tolerance: float) -> tuple[list[_Band], list[_Band]]:
    """What stores and injections add to the supply, and what they take from it. Those that are idle are left out."""
    amounts = power[case.rows.injections]
    kinds = np.array([injection.kind for injection in case.injections], dtype=str)
    sources = amounts[kinds == "source"]
    loads = amounts[kinds == "load"]
    # A link only moves power, so the system sees no more than its losses.
    by_links = ((table_of(case.injections, "efficiency", case.hours) - 1) * amounts)[kinds == "link"].sum(axis=0)
    bands = [
        _Band("priced sources", sources.clip(min=0).sum(axis=0) - loads.clip(max=0).sum(axis=0), _SOURCE_TEAL),
        _Band("discharging", power[case.rows.discharge].sum(axis=0), _STORAGE_PURPLE),
        _Band("gains of links", by_links.clip(min=0), _LINK_GREY),
        _Band("shed demand", amounts[kinds == "shed"].sum(axis=0), _SLACK_RED, hatch="////"),
    ]
    withdrawals = [
        _Band("charging", -power[case.rows.charge].sum(axis=0), _CHARGE_LILAC),
        _Band("flexible loads", -loads.clip(min=0).sum(axis=0), _LOAD_PINK),
        _Band("exports", sources.clip(max=0).sum(axis=0), _EXPORT_TEAL),
        _Band("losses of links", by_links.clip(max=0), _LINK_GREY),
        _Band("surplus", -amounts[kinds == "surplus"].sum(axis=0), _SLACK_RED, hatch="xxxx"),
    ]

    def in_use(layers: list[_Band]) -> list[_Band]:
        return [band for band in layers if np.abs(band.output).max() > tolerance]

    return in_use(bands), in_use(withdrawals)


def _thermal_bands(case: Case, power: Floats) -> list[_Band]:
    """From the cheapest unit up. A large fleet is drawn in bands of about equal count."""
    order = merit_order(case.units)
    if len(case.units) <= _MOST_UNITS_APART:
        groups = [[row] for row in order]
        names = [label(case.units[row].name, longest=22) for row in order]
    else:
        groups = [list(rows) for rows in np.array_split(order, _BANDS_OF_A_LARGE_FLEET)]
        names = [_band_name([case.units[row] for row in rows]) for rows in groups]
    shades = colormaps["YlOrBr"](np.linspace(0.15, 0.9, len(groups)))
    return [
        _Band(name, power[rows].sum(axis=0), shade) for name, rows, shade in zip(names, groups, shades, strict=True)
    ]


def _band_name(units: list[Unit]) -> str:
    """As in "10 units at 18.6 to 19.5 $/MWh", of units in merit order."""
    cheapest = _to_three_digits(full_load_price(units[0]))
    dearest = _to_three_digits(full_load_price(units[-1]))
    prices = cheapest if cheapest == dearest else f"{cheapest} to {dearest}"
    return f"{counted(len(units), 'unit')} at {prices} $/MWh"


def _to_three_digits(price: float) -> str:
    return in_full(float(f"{price:.3g}"))
