"""A source of free output, such as wind."""

from dataclasses import dataclass

import ucverify.case.values as values
from ucverify.case.values import set_field
from ucverify.errors import InputError


@dataclass(frozen=True)
class Renewable:
    """Free output within hourly limits. It gives no reserve.

    Attributes:
        name: Unique in its case, also among the units.
        p_min: For each hour, the MW that must be taken.
        p_max: For each hour, the MW that are available.
        bus: Where it is, if the case has a network.
    """

    name: str
    p_min: tuple[float, ...]
    p_max: tuple[float, ...]
    bus: str | None = None

    def __post_init__(self) -> None:
        at = f"renewable {values.name(self.name, 'renewable')}, "
        for key in ("p_min", "p_max"):
            set_field(self, key, values.series(getattr(self, key), at + key))
        for hour, (low, high) in enumerate(zip(self.p_min, self.p_max, strict=False), 1):
            if low > high:
                raise InputError(f"{at}p_min, hour {hour}: {low:g} MW is above p_max, {high:g} MW")
