"""Store the baselines against which the tests gate BCSO and the MILP. Run this after a deliberate change to either."""

from pathlib import Path

import ucverify

for method, cases, trials in (("bcso", ["kazarlis40"], 10), ("milp", ["kazarlis10"], 1)):
    folder = Path(__file__).parent / method
    result = ucverify.bench(cases, method, trials=trials, jobs=1, out=folder, overwrite=True)
    for export in (*folder.glob("summary.*"), folder / "trials.csv"):
        export.unlink()
    print(result.table().to_markdown())
