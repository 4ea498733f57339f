"""Values in the forms in which Egret stores them."""

from collections.abc import Sequence

import numpy as np

from ucverify.case import Hourly
from ucverify.errors import InputError


def stored(value: object) -> object:
    """A sequence becomes a time series, unless it is the same in every step."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, Sequence):
        return value
    if all(entry == value[0] for entry in value):
        return value[0]
    return {"data_type": "time_series", "values": list(value)}


def constant(value: Hourly, place: str) -> float:
    """For a key that takes no time series."""
    if np.ptp(value):
        raise InputError(f"{place}: varies in time, and Egret takes only one value")
    return float(np.max(value))


def bus_name(bus: str | None) -> str:
    """Egret needs a bus even where there is no network."""
    return bus or "bus"
