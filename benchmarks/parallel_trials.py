"""Two jobs against one: the wall time of the whole `ucverify bench` command, start-up included."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

BENCH = ["bench", "--case", "kazarlis100", "--method", "bcso", "--method", "bpso", "--json"]


@dataclass(frozen=True)
class Timing:
    seconds: float
    mean_costs: list[float]


def time_bench(*options: str, jobs: int, trials: int) -> Timing:
    command = [sys.executable, "-m", "ucverify", *BENCH, "--jobs", str(jobs), "--trials", str(trials), *options]
    began = time.perf_counter()
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    seconds = time.perf_counter() - began
    return Timing(seconds, [row["mean"] for row in json.loads(printed)["rows"]])


def print_row(label: str, *options: str, trials: int, repeats: int) -> None:
    one_job = []
    two_jobs = []
    for _ in range(repeats):  # in turn, so that a change in the machine's load meets both
        one_job.append(time_bench(*options, jobs=1, trials=trials))
        two_jobs.append(time_bench(*options, jobs=2, trials=trials))
    one = statistics.median(timing.seconds for timing in one_job)
    two = statistics.median(timing.seconds for timing in two_jobs)
    same = [timing.mean_costs for timing in one_job] == [timing.mean_costs for timing in two_jobs]
    print(f"| {label} | {one:.1f} | {two:.1f} | {one / two:.2f}x | {'yes' if same else 'NO'} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--repeats", type=int, default=1, help="the median of these counts")
    args = parser.parse_args()

    time_bench("--iterations", "1", jobs=1, trials=1)  # fills Numba's cache
    print(f"BCSO and BPSO on 100 units, {args.trials} trials each\n")
    print("| Output | One job, s | Two jobs, s | Speed-up | Same costs |\n| --- | ---: | ---: | ---: | --- |")
    print_row("table only", trials=args.trials, repeats=args.repeats)
    with tempfile.TemporaryDirectory() as folder:
        print_row("trials stored, page drawn", "--out", folder, "--force", trials=args.trials, repeats=args.repeats)


if __name__ == "__main__":
    main()
