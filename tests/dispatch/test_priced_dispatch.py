"""The marginal costs of a dispatch, against a hand calculation."""

import numpy as np
import pytest

from ucverify.case import Bus, Case, Line, Network, Quadratic, Unit
from ucverify.dispatch import priced_dispatch


def test_a_full_line_parts_the_prices_and_a_missed_one_is_charged():
    rules = {"p_min": 0, "p_max": 100, "min_up": 1, "min_down": 1, "initial_hours": 1, "starts": ()}
    offers = {"west": 10, "east": 30}
    units = [Unit(name=bus, bus=bus, fuel=Quadratic(0, price, 0), **rules) for bus, price in offers.items()]
    line = Line(name="tie", from_bus="west", to_bus="east", susceptance=100, limit=50)
    case = Case(name="two", demand=[40, 80], units=units, network=Network([Bus("west"), Bus("east", (40, 80))], [line]))
    served = priced_dispatch(case, np.ones((2, 2), bool))
    assert served.prices == pytest.approx(np.array([[10, 10], [10, 30], [0, 0], [0, 0]]))
    assert served.miss == 0
    missed = priced_dispatch(case, np.array([[1, 1], [0, 0]]))
    assert missed.miss == pytest.approx(30 * (missed.prices[1, 1] - missed.prices[0, 1]))
    assert missed.miss > 0
