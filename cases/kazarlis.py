"""The ten-unit system of Kazarlis, Bakirtzis and Petridis (1996), and its larger copies."""

from typing import NamedTuple

from ucverify.case import Case, Quadratic, Start, Unit

SOURCE = "Kazarlis, Bakirtzis and Petridis (1996), IEEE Trans. Power Syst. 11(1)"
BASE_SIZE = 10
SIZES = (10, 20, 40, 60, 80, 100, 1000)

_RESERVE_FRACTION = 0.1
_DEMAND = (
    700, 750, 850, 950, 1000, 1100, 1150, 1200, 1300, 1400, 1450, 1500,
    1400, 1300, 1200, 1050, 1000, 1100, 1200, 1400, 1300, 1100, 900, 800,
)  # fmt: skip


class _PublishedUnit(NamedTuple):
    """A row of the published table."""

    p_min: float  # MW
    p_max: float  # MW
    constant: float  # $/h
    linear: float  # $/MWh
    quadratic: float  # $/MW²h
    min_up_and_down: int  # h
    hot_start_cost: float  # $
    cold_start_cost: float  # $
    cold_start_hours: int
    initial_hours: int  # on if positive, off if negative


_UNITS = (
    _PublishedUnit(150, 455, 1000, 16.19, 0.00048, 8, 4500,  9000, 5,  8),
    _PublishedUnit(150, 455,  970, 17.26, 0.00031, 8, 5000, 10000, 5,  8),
    _PublishedUnit( 20, 130,  700, 16.60, 0.00200, 5,  550,  1100, 4, -5),
    _PublishedUnit( 20, 130,  680, 16.50, 0.00211, 5,  560,  1120, 4, -5),
    _PublishedUnit( 25, 162,  450, 19.70, 0.00398, 6,  900,  1800, 4, -6),
    _PublishedUnit( 20,  80,  370, 22.26, 0.00712, 3,  170,   340, 2, -3),
    _PublishedUnit( 25,  85,  480, 27.74, 0.00079, 3,  260,   520, 2, -3),
    _PublishedUnit( 10,  55,  660, 25.92, 0.00413, 1,   30,    60, 0, -1),
    _PublishedUnit( 10,  55,  665, 27.27, 0.00222, 1,   30,    60, 0, -1),
    _PublishedUnit( 10,  55,  670, 27.79, 0.00173, 1,   30,    60, 0, -1),
)  # fmt: skip


def kazarlis(name: str, size: int, *, tcold_alone: bool) -> Case:
    """The system with `size` units: copies of the ten, with the demand multiplied to match.

    A start is hot for up to min_down + cold_start_hours off; with `tcold_alone`, for the cold-start hours only.
    """
    copies = size // BASE_SIZE
    rows = _UNITS * copies
    return Case(
        name=name,
        demand=tuple(mw * copies for mw in _DEMAND),
        reserve_fraction=_RESERVE_FRACTION,
        units=tuple(_unit(f"G{number}", row, tcold_alone=tcold_alone) for number, row in enumerate(rows, 1)),
    )


def _unit(name: str, row: _PublishedUnit, *, tcold_alone: bool) -> Unit:
    hot_from = 0 if tcold_alone else row.min_up_and_down
    cold_from = hot_from + row.cold_start_hours + 1
    return Unit(
        name=name,
        p_min=row.p_min,
        p_max=row.p_max,
        fuel=Quadratic(row.constant, row.linear, row.quadratic),
        min_up=row.min_up_and_down,
        min_down=row.min_up_and_down,
        initial_hours=row.initial_hours,
        starts=(Start(hot_from, row.hot_start_cost), Start(cold_from, row.cold_start_cost)),
    )
