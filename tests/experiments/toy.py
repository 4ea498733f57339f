"""A case that can be priced by hand, and solvers for it that behave well or badly.

Two units serve 50 MW for 24 hours. Both make power at 10 $/MWh, and B also costs 7 $ for each hour on.
So a schedule with B on for n hours costs 12,000 + 7 n dollars.
"""

import os
import random
import signal
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Quadratic, Unit
from ucverify.schedule import Schedule

FILE = __file__
OPTIMUM = 12_000.0
COMPILE_SECONDS = 0.5


def case(name="toy", units=("A", "B"), demand=50):
    alike = {"p_min": 10, "p_max": 100, "min_up": 1, "min_down": 1, "initial_hours": 1, "starts": ()}
    fleet = [Unit(name=unit, fuel=Quadratic(7 * at, 10, 0), **alike) for at, unit in enumerate(units)]
    return Case(name=name, demand=(demand,) * 24, units=fleet)


def waste(hours):
    return np.array([[1] * 24, [1] * hours + [0] * (24 - hours)])


def by_seed(case, seed):
    """Notes each call in the file TOY_LOG, and waits on seeds from TOY_HOLD up while that file's `.hold` exists."""
    if log := os.environ.get("TOY_LOG"):
        with Path(log).open("a") as file:
            file.write(f"{seed} {os.getpid()} {os.getppid()}\n")
        while seed >= int(os.environ["TOY_HOLD"]) and Path(log + ".hold").exists():
            time.sleep(0.02)
    return waste(seed % 24)


class Call(NamedTuple):
    seed: int
    pid: int
    parent: int


def calls(log):
    """What `by_seed` has noted so far."""
    if not log.exists():
        return []
    whole_lines = log.read_text().split("\n")[:-1]
    return [Call(*map(int, line.split())) for line in whole_lines]


def noisy(case, seed):
    """Draws from the global generators, as careless solvers do. TOY_WORSE makes it waste more hours."""
    return waste(random.randrange(3) + np.random.randint(3) + int(os.environ.get("TOY_WORSE", 0)))  # noqa: NPY002


def unruly(case, seed):
    """Misbehaves in another way for each seed up to 8."""
    print("chatter\n" * 20_000)
    os.write(1, b"\x80 raw bytes\n")
    if seed == 0:
        time.sleep(1000)
    if seed == 1:
        sys.exit(4)
    if seed == 2:
        print("last words", end="")
        signal.raise_signal(signal.SIGSEGV)
    if seed == 3:
        raise KeyError("no such thing")
    if seed == 4:
        input()
    if seed == 5:
        return None
    if seed == 6:
        return np.ones((5, 5))
    if seed == 7:
        return np.zeros((2, 24))
    if seed == 8:
        return Schedule.from_arrays(case, waste(0), claimed_cost=11_000)
    return waste(1)


def slow_to_compile(case, seed):
    import numba
    from numba.extending import overload

    def answer():
        pass

    @overload(answer)
    def _():
        time.sleep(COMPILE_SECONDS)  # while Numba is typing
        return lambda: 3

    return waste(numba.njit(lambda: answer())())
