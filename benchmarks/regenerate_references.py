"""Prove the optimum of every bundled case again, and rewrite cases/references/. Run it in a checkout."""

from pathlib import Path

from ucverify import bound
from ucverify.bounding.cache import file_name
from ucverify.cases import NAMES, TCOLD, bundled_case

FOLDER = Path(__file__).resolve().parents[1] / "cases" / "references"

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in (*NAMES, *(name + TCOLD for name in NAMES)):
        case = bundled_case(name)
        result = bound(case, gap=0, fresh=True)
        print(f"{name}: {result.status}, {result.upper_bound:,.2f} $ in {result.seconds:.1f} s", flush=True)
        if result.status != "optimal":
            raise SystemExit(result.reason)
        result.save(FOLDER / file_name(case), overwrite=True)
