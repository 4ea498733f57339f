"""The ten-unit system of Kazarlis, Bakirtzis and Petridis (1996), and its larger copies."""

from ucverify.case import Case, Quadratic, Start, Unit

SOURCE = "Kazarlis, Bakirtzis and Petridis (1996), IEEE Trans. Power Syst. 11(1)"
SIZES = (10, 20, 40, 60, 80, 100, 1000)

_DEMAND = (
    700, 750, 850, 950, 1000, 1100, 1150, 1200, 1300, 1400, 1450, 1500,
    1400, 1300, 1200, 1050, 1000, 1100, 1200, 1400, 1300, 1100, 900, 800,
)  # fmt: skip

# p_min, p_max, constant, linear, quadratic, minimum up and down, hot cost, cold cost, cold hours, initial hours
_UNITS = (
    (150, 455, 1000, 16.19, 0.00048, 8, 4500,  9000, 5,  8),
    (150, 455,  970, 17.26, 0.00031, 8, 5000, 10000, 5,  8),
    ( 20, 130,  700, 16.60, 0.00200, 5,  550,  1100, 4, -5),
    ( 20, 130,  680, 16.50, 0.00211, 5,  560,  1120, 4, -5),
    ( 25, 162,  450, 19.70, 0.00398, 6,  900,  1800, 4, -6),
    ( 20,  80,  370, 22.26, 0.00712, 3,  170,   340, 2, -3),
    ( 25,  85,  480, 27.74, 0.00079, 3,  260,   520, 2, -3),
    ( 10,  55,  660, 25.92, 0.00413, 1,   30,    60, 0, -1),
    ( 10,  55,  665, 27.27, 0.00222, 1,   30,    60, 0, -1),
    ( 10,  55,  670, 27.79, 0.00173, 1,   30,    60, 0, -1),
)  # fmt: skip


def kazarlis(name: str, size: int, *, tcold_alone: bool) -> Case:
    """A start is hot for min_down + cold hours off; with `tcold_alone`, for the cold hours only."""
    blocks = size // len(_UNITS)
    units = []
    for number, (p_min, p_max, a, b, c, least, hot, cold, cold_hours, initial) in enumerate(_UNITS * blocks, 1):
        rest = 0 if tcold_alone else least
        units.append(
            Unit(
                name=f"G{number}",
                p_min=p_min,
                p_max=p_max,
                fuel=Quadratic(a, b, c),
                min_up=least,
                min_down=least,
                initial_hours=initial,
                starts=(Start(rest, hot), Start(rest + cold_hours + 1, cold)),
            )
        )
    return Case(name=name, demand=tuple(mw * blocks for mw in _DEMAND), reserve_fraction=0.1, units=tuple(units))
