"""Time `ucverify bound` beside Egret, on the same HiGHS, threads and gap. Needs the `benchmark` extra.

Both run as whole programs, one after the other, so start-up and model building count. Egret gets five points on each
quadratic fuel curve; its figures are then those of that approximation, and are no bounds.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from ucverify import Case, Piecewise, Quadratic, load_case, save_case
from ucverify.cases.generated import GENERATED

_PEER = Path(__file__).with_name("egret_peer.py")
_GRACE = 15  # seconds before a peer that overruns its limit is killed


def five_points(case: Case) -> Case:
    units = []
    for unit in case.units:
        fuel = unit.fuel
        if isinstance(fuel, Quadratic):
            mw = np.unique(np.linspace(unit.p_min, unit.p_max, 5)).tolist()
            fuel = Piecewise(tuple((p, fuel.constant + fuel.linear * p + fuel.quadratic * p * p) for p in mw))
        units.append(replace(unit, fuel=fuel))
    return replace(case, units=tuple(units))


def source_of(name: str, folder: str) -> str:
    """What to give the command as its case. A generated case is written to a file first."""
    if name not in GENERATED:
        return name
    path = f"{folder}/{name}.json"
    save_case(GENERATED[name](), path, overwrite=True)
    return path


def timed(command: list[str], limit: float, folder: str) -> tuple[float, float | None, float | None, float]:
    """Seconds, gap, best cost, and the peak memory of all its processes in GB."""
    began, peak = time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as out:
        process = psutil.Popen([sys.executable, *command], stdout=out, env={**os.environ, "UCVERIFY_CACHE": folder})
        while time.monotonic() - began < limit + _GRACE:
            try:
                process.wait(0.25)
                break
            except (psutil.TimeoutExpired, subprocess.TimeoutExpired):
                peak = max(peak, memory(process))
        else:
            process.kill()
        seconds = time.monotonic() - began
        out.seek(0)
        result = next((json.loads(line) for line in out if line.startswith("{")), {})
    lower, upper = result.get("lower_bound"), result.get("upper_bound")
    return seconds, (upper - lower) / abs(lower) if lower and upper else None, upper, peak / 1e9


def memory(process: psutil.Process) -> int:
    try:
        return sum(p.memory_info().rss for p in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def percent(gap: float | None) -> str:
    return "none" if gap is None else f"{gap:.4%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", help=f"bundled names, case files, or {', '.join(GENERATED)}")
    parser.add_argument("--gap", type=float, default=1e-5)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--limit", type=float, default=300, help="seconds for each; a time-out counts as this")
    parser.add_argument("--alone", action="store_true", help="leave Egret out")
    args = parser.parse_args()
    heads = ["Case", "Seconds", "Gap", "Best, $", "GB", *([] if args.alone else ["Egret, s", "Egret's gap", "Ratio"])]
    print("|", " | ".join(heads), "|\n" + "| --- " * len(heads) + "|")
    with tempfile.TemporaryDirectory() as folder:
        timed(
            ["-m", "ucverify", "solve", "kazarlis10", "--method", "memetic", "--iterations", "5"], 300, folder
        )  # compiles
        for number, name in enumerate(args.cases):
            source = source_of(name, folder)
            case = load_case(source)
            options = [f"--gap={args.gap}", f"--threads={args.threads}", f"--time-limit={args.limit}"]
            seconds, gap, cost, gb = timed(
                ["-m", "ucverify", "bound", source, "--fresh", "--json", *options], args.limit, folder
            )
            row = [case.name, f"{seconds:.1f}", percent(gap), "none" if cost is None else f"{cost:,.2f}", f"{gb:.1f}"]
            if not args.alone:
                path = f"{folder}/{number}.json"
                save_case(five_points(case), path, to="pglib")
                peer, peer_gap, _, _ = timed(
                    [str(_PEER), path, *map(str, (args.gap, args.threads, args.limit))], args.limit, folder
                )
                late = peer >= args.limit
                peer = min(peer, args.limit)
                row += [f"{peer:.1f}" + " (limit)" * late, percent(peer_gap), f"{peer / min(seconds, args.limit):.1f}"]
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
