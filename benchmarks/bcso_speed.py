"""A whole BCSO run against pyswarms' BinaryPSO with a free objective; growth, memory and the first compilation.

Each measurement has a fresh process with one thread. Needs the `benchmark` extra, and Linux or macOS.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

POPULATION = 150
ITERATIONS = 200
HOURS = 24


def bcso(units: int, repeats: int) -> list[float]:
    """All of `solve`: setting up, searching, repairing, dispatching and checking."""
    import ucverify

    ucverify.solve(f"kazarlis{units}", iterations=1)
    return [timed(ucverify.solve, f"kazarlis{units}", seed=seed) for seed in range(repeats)]


def pyswarms(units: int, repeats: int, ring: int = 2) -> list[float]:
    import numpy as np
    from pyswarms.discrete import BinaryPSO

    def run() -> None:
        options = {"c1": 2, "c2": 2, "w": 0.9, "k": ring, "p": 2}
        swarm = BinaryPSO(POPULATION, units * HOURS, options, velocity_clamp=(-4, 4))
        swarm.optimize(lambda x: np.zeros(len(x)), ITERATIONS, verbose=False)

    return [timed(run) for _ in range(repeats)]


def pyswarms_alone(units: int, repeats: int) -> list[float]:
    """With k = 1 no particle has a neighbour. That is no swarm, but it is the least that pyswarms can cost."""
    return pyswarms(units, repeats, ring=1)


def first_run(units: int, repeats: int) -> list[float]:
    import ucverify

    return [timed(ucverify.solve, f"kazarlis{units}", iterations=1)]


def timed(function: Callable[..., object], *args: object, **options: object) -> float:
    began = time.perf_counter()
    function(*args, **options)
    return time.perf_counter() - began


class Measurement(NamedTuple):
    seconds: float  # the median
    megabytes: float  # the peak


def measure(job: Callable[[int, int], list[float]], units: int, repeats: int, folder: str) -> Measurement:
    """Run a job in a process of its own."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    command = [sys.executable, Path(__file__).resolve(), "--job", job.__name__, str(units), "--repeats", str(repeats)]
    environment = {**os.environ, **threads, "NUMBA_CACHE_DIR": folder}
    done = subprocess.run(command, env=environment, cwd=folder, check=True, stdout=subprocess.PIPE)
    return Measurement(**json.loads(done.stdout))


def run_job(name: str, units: int, repeats: int) -> Measurement:
    """The other side of `measure`."""
    jobs = {job.__name__: job for job in (bcso, pyswarms, pyswarms_alone, first_run)}
    seconds = statistics.median(jobs[name](units, repeats))
    bytes_per_count = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_count
    return Measurement(seconds, megabytes=peak / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="the median of these counts")
    parser.add_argument("--job", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.job:
        name, units = args.job
        print(json.dumps(run_job(name, int(units), args.repeats)._asdict()))
        return

    with tempfile.TemporaryDirectory() as folder:  # an empty Numba cache, and a place for pyswarms' log
        cold = measure(first_run, units=10, repeats=1, folder=folder).seconds
        warm = measure(first_run, units=10, repeats=1, folder=folder).seconds
        ours = {units: measure(bcso, units, args.repeats, folder) for units in (10, 100, 1000)}
        peers = {
            units: [measure(job, units, args.repeats, folder).seconds for job in (pyswarms, pyswarms_alone)]
            for units in (10, 100)
        }
    print(f"Population {POPULATION}, {ITERATIONS} iterations, one thread, median of {args.repeats}\n")
    print("| Units | BCSO, s | Peak memory, MB | pyswarms, one neighbour, s | pyswarms, no neighbour, s |")
    print("| ---: " * 5 + "|")
    for units, (seconds, memory) in ours.items():
        against = " | ".join(f"{peer:.2f} ({peer / seconds:.1f}x)" for peer in peers.get(units, ())) or " | "
        print(f"| {units:,} | {seconds:.2f} | {memory:.0f} | {against} |")
    print(f"\nFrom 100 to 1,000 units the time grows {ours[1000].seconds / ours[100].seconds:.1f} times.")
    print(f"A first run, which compiles, takes {cold:.1f} s; with the cache filled, {warm:.1f} s.")


if __name__ == "__main__":
    main()
