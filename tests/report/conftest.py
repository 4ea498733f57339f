from dataclasses import replace

import numpy as np
import pytest
from report.names import HOSTILE

from support import OPTIMAL_10
from ucverify import bench, check, load_case


@pytest.fixture(scope="session")
def broken():
    """The optimum with G5 off in hour 12, which breaks that hour's reserve and G5's minimum down time."""
    case = load_case("kazarlis10")
    names = HOSTILE + list(case.names[len(HOSTILE) :])
    units = [replace(unit, name=name) for unit, name in zip(case.units, names, strict=True)]
    on = OPTIMAL_10.copy()
    on[4, 11] = False
    return check(replace(case, name=HOSTILE[0], units=units), on)


@pytest.fixture(scope="session")
def benchmark():
    methods = {
        HOSTILE[0]: "bcso",
        HOSTILE[3]: "random:iterations=1,population=2",
        "off": lambda c, s: np.zeros((20, 24)),
    }
    return bench("kazarlis20", methods, trials=6, iterations=10, jobs=1)
