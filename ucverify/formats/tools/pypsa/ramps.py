"""PyPSA's two ramp rows, as the six limits that they amount to.

With status u, ramps RU and RD, and the start and stop limits SU and SD, the rows for entering snapshot t are

    p[t] - p[t-1] <= RU * u[t-1] + SU * (u[t] - u[t-1])
    p[t-1] - p[t] <= RD * u[t] + SD * (u[t-1] - u[t])

At a start the second says p[t] >= SD - RD, and at a stop the first says p[t-1] >= SU - RU.
"""

from dataclasses import dataclass
from math import isnan

import numpy as np

from ucverify.case import Floats
from ucverify.formats.tools.pypsa import versions
from ucverify.formats.tools.pypsa.components import Component, Model, times
from ucverify.formats.tools.pypsa.tables import unmodelled


@dataclass(frozen=True, kw_only=True)
class Ramps:
    """MW, each for entering a snapshot. A limit is infinite, and a floor 0, where PyPSA writes no row."""

    up: Floats
    down: Floats
    startup_limit: Floats
    startup_floor: Floats
    shutdown_limit: Floats
    shutdown_floor: Floats
    initial_power: float | None  # None unless it was on, and the first snapshot has a row

    def can_bind(self, least: Floats, most: Floats) -> bool:
        """Whether a component that is always on, and within these limits, could break one."""
        before = np.nan if self.initial_power is None else self.initial_power
        rise = most - np.hstack([before, least[:-1]])
        fall = np.hstack([before, most[:-1]]) - least
        return bool((rise > self.up).any() or (fall > self.down).any())


def ramps_of(component: Component, sign: float, *, is_committable: bool, was_on: bool) -> Ramps:
    """`sign` is the MW in one of the component's own units, and is positive."""
    model = component.model
    up = _shares(component, "ramp_limit_up", is_committable=is_committable)
    down = _shares(component, "ramp_limit_down", is_committable=is_committable)
    start = component.number("ramp_limit_start_up", least=0)
    stop = component.number("ramp_limit_shut_down", least=0)

    has_up_row = ~np.isnan(up)
    has_down_row = ~np.isnan(down)
    if model.version >= versions.START_LIMITS_WITHOUT_RAMPS:
        has_up_row |= not isnan(start)
        has_down_row |= not isnan(stop)
    elif has_up_row.all() and _every_ramp_is_one(model, component.kind):
        has_up_row[:] = has_down_row[:] = False

    initial_power = component.number("p_init") * sign
    if model.version < versions.FIRST_SNAPSHOT_RAMPS or (was_on and isnan(initial_power)):
        has_up_row[0] = has_down_row[0] = False
    if not is_committable and (has_up_row.any() or has_down_row.any()):
        _refuse_history(component)

    size = component.number("p_nom", least=0) * sign
    up, down = (np.where(np.isnan(shares), 1.0, shares) for shares in (up, down))
    starts, stops = (np.full(model.steps, 1.0 if isnan(share) else share) for share in (start, stop))
    return Ramps(
        up=np.where(has_up_row, times(up, size), np.inf),
        down=np.where(has_down_row, times(down, size), np.inf),
        startup_limit=np.where(has_up_row, times(starts, size), np.inf),
        startup_floor=np.where(has_down_row, times(stops - down, size).clip(0), 0.0),
        shutdown_limit=np.where(has_down_row, times(stops, size), np.inf),
        shutdown_floor=np.where(has_up_row, times(starts - up, size).clip(0), 0.0),
        initial_power=initial_power if was_on and (has_up_row[0] or has_down_row[0]) else None,
    )


def _shares(component: Component, key: str, *, is_committable: bool) -> Floats:
    shares = component.series(key, least=0)
    if is_committable and component.model.version < versions.RAMP_SERIES_WHEN_COMMITTABLE:
        return np.full_like(shares, component.static(key))
    return shares


def _every_ramp_is_one(model: Model, kind: str) -> bool:
    """Older releases then write no row at all, and so lose the start and stop limits too."""
    keys = ("ramp_limit_up", "ramp_limit_down")
    return all((component.series(key) == 1).all() for component in model.all(kind) for key in keys)


def _refuse_history(component: Component) -> None:
    """For a while PyPSA let any component begin as off. Its first rows then depend on the other components."""
    has_history = versions.FIRST_SNAPSHOT_RAMPS <= component.model.version < versions.DOWN_TIME_WINS
    if has_history and not component.count("up_time_before"):
        what = "ramps from a standstill without commitment"
        raise unmodelled(component.place("up_time_before"), what, "set it to 1, and p_init to 0")
