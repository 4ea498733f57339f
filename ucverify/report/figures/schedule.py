"""Pictures of one checked schedule."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ucverify.api.check import CheckResult
from ucverify.case import Bools, Case, Floats, Quadratic, Unit
from ucverify.report.figures.drawing import FAULT, INK, WIDTH, label

_MOST_LABELS, _MOST_BANDS, _MOST_MARKS = 50, 10, 3000


def commitment(result: CheckResult) -> Figure:
    figure = Figure((WIDTH, 1.3 + min(0.22 * len(result.case.units), 7)), layout="constrained")
    draw_commitment(figure.add_subplot(), result)
    return figure


def dispatch(result: CheckResult) -> Figure:
    figure = Figure((WIDTH, 3.8), layout="constrained")
    draw_dispatch(figure.add_subplot(), result)
    return figure


def draw_commitment(axes: Axes, result: CheckResult) -> None:
    """A row a unit, shaded by its loading. A cross marks a unit's violation, a frame an hour's."""
    case, (on, power) = result.case, _arrays(result)
    units = len(case.units)
    p_max = np.array([[unit.p_max or 1.0] for unit in case.units])
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.3, 0.9, 64))).with_extremes(bad="#f4f4f4")
    image = axes.imshow(
        np.where(on, 100 * power[:units] / p_max, np.nan),
        cmap=shades,
        vmin=0,
        vmax=100,
        aspect="auto",
        interpolation="nearest",
        extent=(0.5, case.hours + 0.5, units - 0.5, -0.5),
    )
    if units <= 120 and case.hours <= 72:
        width = 0.8 if units <= 40 else 0.3
        axes.hlines(np.arange(units) + 0.5, 0.5, case.hours + 0.5, color="white", linewidth=width)
        axes.vlines(np.arange(case.hours) + 0.5, -0.5, units - 0.5, color="white", linewidth=width)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.015, 1)), label="Output, % of maximum")
    shown = range(0, units, -(-units // _MOST_LABELS))
    axes.set_yticks(shown, [label(case.units[row].name, 22) for row in shown], fontsize=9 if units <= 30 else 7)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    rows = {unit.name: row for row, unit in enumerate(case.units)}
    cells = sorted({(v.hour, rows[v.unit]) for v in result.violations if v.hour and v.unit and v.unit in rows})
    if cells:
        axes.scatter(
            [hour for hour, _ in cells],
            [row for _, row in cells],
            s=110 if units <= 40 else 55,
            marker="X",
            color=FAULT,
            edgecolors="white",
            linewidths=0.7,
            label="a unit breaks a rule",
            zorder=4,
            clip_on=False,
            rasterized=len(cells) > _MOST_MARKS,
        )
    if hours := sorted({v.hour for v in result.violations if v.hour and v.unit not in rows}):
        frames = axes.broken_barh(_spans(hours), (-0.5, units), facecolor="none", edgecolor=FAULT, linewidth=1.4)
        frames.set(label="the hour breaks a rule", zorder=3, clip_on=False)
    if cells or hours:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.2)
    _hour_axis(axes, case)
    axes.set_ylim(units - 0.5, -0.5)


def draw_dispatch(axes: Axes, result: CheckResult) -> None:
    """Output stacked in merit order, against what each hour needs."""
    case, (on, power) = result.case, _arrays(result)
    units, edges = len(case.units), np.arange(case.hours + 1) + 0.5
    bands = [(name, power[rows].sum(axis=0)) for name, rows in _bands(case)]
    colours = list(colormaps["YlOrBr"](np.linspace(0.15, 0.9, len(bands))))
    green = power[units:].sum(axis=0)
    if case.renewables:
        bands, colours = [("renewables", green), *bands], ["#7fbf7b", *colours]
    below, keys = np.zeros(case.hours), []
    for (name, output), shade in zip(bands, colours, strict=True):
        style = {"fill": True, "facecolor": shade, "edgecolor": "white", "linewidth": 0.3 * (case.hours <= 200)}
        keys.append((axes.stairs(below + output, edges, baseline=below, **style), name))
        below = below + output
    demand = np.array(case.demand)
    lines = [
        ("demand", demand, INK, "-"),
        ("demand + reserve", demand + case.required_reserve, INK, "--"),
        ("committed capacity", np.array([unit.p_max for unit in case.units]) @ on + green, "#56b4e9", "-"),
    ]
    for name, level, shade, dashes in lines[:: 1 if case.required_reserve.any() else 2]:
        line = axes.stairs(level, edges, baseline=None, color=shade, linestyle=dashes, linewidth=1.3)
        line.set_zorder(3 if shade == INK else 2)  # capacity often equals the need, and must not hide it
        keys.append((line, name))
    handles: list[tuple[object, str]] = list(keys[::-1])
    if hours := sorted({v.hour for v in result.violations if v.hour and v.constraint in ("balance", "reserve")}):
        tint = axes.broken_barh(_spans(hours), (0, 1), transform=axes.get_xaxis_transform(), color=FAULT, alpha=0.25)
        tint.set(linewidth=0, zorder=0)
        handles.insert(0, (tint, "balance or reserve fails"))
    axes.legend(*zip(*handles, strict=True), loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    axes.set_ylabel("MW")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    _hour_axis(axes, case)


def _arrays(result: CheckResult) -> tuple[Bools, Floats]:
    on, power = result.schedule.arrays(result.case)
    assert on is not None and power is not None
    return on, power


def _spans(hours: list[int]) -> list[tuple[float, float]]:
    """Runs of consecutive hours, as their left edges and lengths."""
    runs = np.split(np.array(hours), np.flatnonzero(np.diff(hours) > 1) + 1)
    return [(run[0] - 0.5, len(run)) for run in runs]


def _hour_axis(axes: Axes, case: Case) -> None:
    axes.set(xlabel="Hour", xlim=(0.5, case.hours + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(24 if case.hours <= 48 else 14, integer=True, min_n_ticks=1))


def _bands(case: Case) -> list[tuple[str, list[int]]]:
    """Units from the cheapest up. A large fleet is drawn in bands of about equal count."""
    prices = [_full_load_price(unit) for unit in case.units]
    order = np.argsort(prices, kind="stable")
    if len(order) <= _MOST_BANDS + 2:
        return [(label(case.units[row].name, 22), [row]) for row in order]
    bands = []
    for rows in np.array_split(order, _MOST_BANDS):
        span = " to ".join(dict.fromkeys(f"{prices[row]:.3g}" for row in (rows[0], rows[-1])))
        bands.append((f"{len(rows)} unit{'s' * (len(rows) > 1)} at {span} $/MWh", list(rows)))
    return bands


def _full_load_price(unit: Unit) -> float:
    fuel, mw = unit.fuel, unit.p_max
    cost = (
        fuel.constant + fuel.linear * mw + fuel.quadratic * mw**2 if isinstance(fuel, Quadratic) else fuel.points[-1][1]
    )
    return cost / mw if mw else 0.0
