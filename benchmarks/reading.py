"""Time `ucverify check` on large schedules in each format, as a whole program, and show how time and memory grow.

The peer is a program that only loads the same file with pandas, SciPy or NumPy, and checks nothing. Linux or macOS.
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

PEERS = {
    ".json": "import json; json.load(open(path))",
    ".csv": "import pandas; pandas.read_csv(path)",
    ".xlsx": "import pandas; pandas.read_excel(path, sheet_name=None)",
    ".mat": "import scipy.io; scipy.io.loadmat(path)",
    ".npy": "import numpy; numpy.load(path)",
}
FILES = ("both.json", "wide.csv", "status.csv", "long.csv", "wide.xlsx", "both.xlsx", "wide.mat", "wide.npy")


def write_files(folder: Path, units: int, hours: int) -> None:
    """A feasible schedule in which every output has its own 17 digits: the slowest kind to read."""
    import numpy as np
    import pandas as pd
    import scipy.io

    import ucverify

    fleet = ucverify.load_case("kazarlis10").units
    fleet = [replace(fleet[n % 10], name=f"G{n + 1}", initial_hours=8) for n in range(units)]
    low, high = np.array([[unit.p_min, unit.p_max] for unit in fleet]).T[:, :, None]
    power = low + (high - low) * np.random.default_rng(0).random((units, hours))
    case = ucverify.Case(name="large", demand=power.sum(axis=0).tolist(), reserve_fraction=0.1, units=fleet)
    ucverify.save_case(case, folder / "case.json")
    both = ucverify.Schedule.from_arrays(case, power > 0, power)
    for name in ("both.json", "both.xlsx"):
        ucverify.save_schedule(both, folder / name)
    frame = both.to_frame()
    frame.to_csv(folder / "wide.csv")
    frame.to_excel(folder / "wide.xlsx")
    pd.DataFrame(np.where(frame > 0, "ON", "OFF"), frame.index, frame.columns).to_csv(folder / "status.csv")
    listing = frame.reset_index().melt("hour", var_name="unit", value_name="MW")
    listing.assign(status=1).to_csv(folder / "long.csv", index=False)
    scipy.io.savemat(folder / "wide.mat", {"P": power})
    np.save(folder / "wide.npy", power)


def measure(command: list[str | Path], repeats: int, cpu: bool) -> tuple[float, float, bytes]:
    """The least time of several runs, the peak memory in MB, and what was printed."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        with subprocess.Popen([sys.executable, *map(str, command)], stdout=subprocess.PIPE) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        seconds.append(usage.ru_utime + usage.ru_stime if cpu else time.perf_counter() - start)
        if status:
            sys.exit(f"failed: {command}")
    return min(seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", default=["1000x168", "2000x168", "2000x336"], metavar="UNITSxHOURS")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cpu", action="store_true", help="report CPU time, for a busy machine")
    parser.add_argument("--write", type=Path, metavar="DIR", help="only write the files of the first size")
    options = parser.parse_args()
    if options.write:
        return write_files(options.write, *map(int, options.sizes[0].split("x")))
    print("| Units x hours | File | Read and checked, s | Peak MB | Peer only loads it, s | Ratio |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for size in options.sizes:
        with tempfile.TemporaryDirectory() as folder:
            # In a process of its own, since a child's peak memory starts at its parent's.
            subprocess.run([sys.executable, __file__, "--write", folder, "--sizes", size], check=True)
            for path in (Path(folder, name) for name in FILES):
                check = ["-m", "ucverify", "check", Path(folder, "case.json"), path, "--json"]
                ours, memory, output = measure(check, options.repeats, options.cpu)
                assert json.loads(output)["feasible"]
                peer, _, _ = measure(["-c", f"path = {str(path)!r}; {PEERS[path.suffix]}"], 1, options.cpu)
                print(
                    f"| {size} | {path.name} | {ours:.2f} | {memory:.0f} | {peer:.2f} | {ours / peer:.2f} |", flush=True
                )


if __name__ == "__main__":
    main()
