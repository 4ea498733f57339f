"""`reproduce`: the BCSO paper's study, run again and set beside the printed figures."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ucverify.cases.paper import COSTS, SOURCE, PrintedRow, printed_rows
from ucverify.errors import InputError
from ucverify.experiments.auditing import AuditTable, audit
from ucverify.experiments.benchmark import NotSaved, bench, saving
from ucverify.experiments.experiment import BenchResult
from ucverify.experiments.store import refuse_unwritable
from ucverify.experiments.tables import Column, Table
from ucverify.formats.io.files import StrPath, write_atomically
from ucverify.progress import Progress

if TYPE_CHECKING:
    import pandas as pd

SIZES = (10, 20, 40, 60, 80, 100)
TITLES = {
    2: "Table 2. BCSO and other algorithms on 10 units",
    3: "Table 3. BCSO by size",
    4: "Table 4. The four swarms by size",
}
_SWARMS = ("bcso", "bpso", "blpso", "nbpso")
_OTHERS = ("qbpso", "ga", "sa", "bde")  # the families of Table 2 that we have too
_TRIALS, _QUICK_TRIALS, _POPULATION, _ITERATIONS = 30, 2, 150, 200

_COLUMNS = (
    Column("units", "Units", "count"),
    Column("method", "Method"),
    Column("printed_best", "Printed best", "printed"),
    Column("printed_mean", "mean", "printed"),
    Column("printed_worst", "worst", "printed"),
    Column("printed_mean_gap", "mean gap", "gap"),
    Column("printed_seconds", "s", "printed"),
    Column("best", "Our best", "money"),
    Column("mean", "mean", "money"),
    Column("worst", "worst", "money"),
    Column("mean_gap", "mean gap", "gap"),
    Column("seconds", "s", "seconds"),
    Column("optimum", "Optimum", "money"),
    Column("note", "Note"),
)


@dataclass(frozen=True, kw_only=True)
class Study:
    """`swarms` holds the four swarms' trials, `others` those of Table 2's other families, `audit` the printed costs."""

    swarms: BenchResult = field(repr=False)
    others: BenchResult | None = field(repr=False)
    audit: AuditTable = field(repr=False)

    @property
    def parts(self) -> tuple[BenchResult, ...]:
        return (self.swarms,) if self.others is None else (self.swarms, self.others)

    def table(self, number: int) -> Table:
        """Table 2, 3 or 4: the printed figures and ours side by side, with their gaps to the proved optimum."""
        if number not in TITLES:
            raise InputError(f"table: the study has Tables 2, 3 and 4, not {number!r}")
        rows = (row for row in printed_rows() if row.table == number and row.case in self.swarms.lower_bounds)
        return Table(_COLUMNS, tuple(map(self._line, rows)))

    def notes(self, number: int) -> list[str]:
        """What is wrong with the printed figures of a table."""
        return [
            f"{row['method']}, {row['units']} units: {row['note']}" for row in self.table(number).rows if row["note"]
        ]

    def to_frame(self, number: int = 4) -> "pd.DataFrame":
        return self.table(number).to_frame()

    def to_dict(self) -> dict[str, Any]:
        tables = {
            str(number): [
                {key: float(value) if isinstance(value, Decimal) else value for key, value in row.items()}
                for row in self.table(number).rows
            ]
            for number in TITLES
        }
        impossible = [row.to_dict() for row in self.audit.impossible]
        return {"source": SOURCE, "tables": tables, "impossible": impossible, **self.swarms.to_dict()}

    def _line(self, row: PrintedRow) -> dict[str, Any]:
        rows = {(ours.case, ours.method): ours for part in self.parts for ours in part.rows}
        ours = rows.get((row.case, row.method.lower()))
        verdicts = {(result.case, result.cost): result for result in self.audit.rows}
        judged = {key: verdicts[row.case, getattr(row, key)] for key in COSTS if getattr(row, key) is not None}
        notes = [f"printed {key} impossible" for key, result in judged.items() if result.verdict == "impossible"]
        notes += [
            f"printed {key} is optimal on {r.other_convention}" for key, r in judged.items() if r.other_convention
        ]
        if row.mean is not None and row.worst is not None and row.mean > row.worst:
            notes.append("printed mean above worst")
        if ours and ours.feasible < ours.trials:
            notes.append(f"{ours.trials - ours.feasible} of our trials failed")
        return {
            "units": row.units,
            "method": row.method,
            **{f"printed_{key}": getattr(row, key) for key in (*COSTS, "seconds")},
            "printed_mean_gap": judged["mean"].gap if "mean" in judged else None,
            **{key: ours and getattr(ours, key) for key in (*COSTS, "mean_gap", "seconds")},
            "optimum": judged["best"].upper_bound,
            "note": "; ".join(notes) or None,
        }


def reproduce(
    *,
    quick: bool = False,
    sizes: Iterable[int] = SIZES,
    trials: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Study:
    """Run the four swarms at the paper's budget, 30 times on each size.

    `quick` runs each twice, and leaves out Table 2's other families. With `out`, the study resumes as `bench` does.
    """
    chosen = sorted(set(sizes))
    if not chosen or not set(chosen) <= set(SIZES):
        raise InputError(f"sizes: the paper has {', '.join(map(str, SIZES))} units, not {chosen}")
    run = partial(
        bench,
        trials=(_QUICK_TRIALS if quick else _TRIALS) if trials is None else trials,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        overwrite=overwrite,
        population=_POPULATION,
        iterations=_ITERATIONS,
        bound=True,
        progress=progress,
    )
    cases = [f"kazarlis{size}" for size in chosen]
    others_folder = None if out is None else Path(out, "others")
    with_others = not quick and chosen[0] == SIZES[0]
    if with_others and others_folder is not None:
        refuse_unwritable(others_folder)
    swarms = run(cases, _SWARMS, out=out)
    others = None
    if with_others:
        try:
            others = run(cases[0], _OTHERS, out=others_folder)
        except InputError as error:  # the swarms are the study; the other families only add to Table 2
            raise NotSaved(str(error), swarms) from None
    study = Study(swarms=swarms, others=others, audit=audit(claims="paper", progress=progress))
    if out is not None:
        with saving(swarms):
            for number in TITLES:
                for extension, text in study.table(number).exports().items():
                    write_atomically(Path(out, f"table{number}.{extension}"), text, overwrite=True)
    return study
