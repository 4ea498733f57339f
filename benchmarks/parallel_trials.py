"""Two jobs against one: the wall time of the whole `ucverify bench` command, start-up included."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time


def run(jobs: int, trials: int, *extra: str) -> tuple[float, list[float]]:
    """Seconds, and the mean cost of each row."""
    plan = ["--case", "kazarlis100", "--method", "bcso", "--method", "bpso", "--trials", str(trials)]
    began = time.perf_counter()
    command = [sys.executable, "-m", "ucverify", "bench", *plan, "--jobs", str(jobs), "--json", *extra]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return time.perf_counter() - began, [row["mean"] for row in json.loads(printed)["rows"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--repeats", type=int, default=1, help="the median of these counts")
    args = parser.parse_args()

    run(1, 1, "--iterations", "1")  # fills Numba's cache
    print(f"BCSO and BPSO on 100 units, {args.trials} trials each\n")
    print("| Output | One job, s | Two jobs, s | Speed-up | Same costs |\n| --- | ---: | ---: | ---: | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for label, extra in (("table only", []), ("trials stored, page drawn", ["--out", folder, "--force"])):
            runs = [[run(jobs, args.trials, *extra) for jobs in (1, 2)] for _ in range(args.repeats)]
            one, two = (statistics.median(pair[side][0] for pair in runs) for side in (0, 1))
            same = all(first[1] == second[1] for first, second in runs)
            print(f"| {label} | {one:.1f} | {two:.1f} | {one / two:.2f}x | {'yes' if same else 'NO'} |")


if __name__ == "__main__":
    main()
