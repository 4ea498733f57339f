"""Where a table of claims comes from: a file, a pandas frame, or the BCSO paper."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ucverify.case import Case
from ucverify.cases import bundled_case
from ucverify.cases.paper import COSTS, printed_rows
from ucverify.errors import InputError
from ucverify.experiments.audit.claims_table import costs_in_table
from ucverify.experiments.audit.costs import PublishedCost, as_printed
from ucverify.formats.grid.words import label
from ucverify.formats.io.files import StrPath, located
from ucverify.formats.sources import read_grids

if TYPE_CHECKING:
    import pandas as pd

ClaimsSource: TypeAlias = "StrPath | pd.DataFrame"

PAPER = "paper"


def read_claims(source: ClaimsSource, case: Case | None) -> list[PublishedCost]:
    """`case` is that of all claims. If the table names their cases, it picks some of them."""
    if isinstance(source, str) and source == PAPER:
        claims = list(_paper_costs())
    elif isinstance(source, str | os.PathLike):
        with located(source):
            claims = list(costs_in_table(_rows_of_file(source), case, Path(source).parent))
    elif hasattr(source, "itertuples"):
        claims = list(costs_in_table(_rows_of_frame(source), case, Path()))
    else:
        kind = type(source).__name__
        raise InputError(f"claims: must be a file, a pandas frame or {PAPER!r}, not a {kind}")
    if case is not None:
        claims = [claim for claim in claims if claim.case.fingerprint == case.fingerprint]
    if not claims:
        for_case = "" if case is None else f" for {case.name}"
        raise InputError(f"claims: the table has no costs{for_case}")
    return claims


def _paper_costs() -> Iterator[PublishedCost]:
    for row in printed_rows():
        for statistic in COSTS:
            cost = getattr(row, statistic)
            if cost is not None:
                place = f"Table {row.table}, {row.method}, {statistic}"
                yield PublishedCost(bundled_case(row.case), place, cost)


def _rows_of_file(path: StrPath) -> list[list[str]]:
    grids = read_grids(path)
    if len(grids) != 1:
        raise InputError("must hold one table of claims, as CSV, text or a workbook with one sheet")
    cells = grids[0].cells()
    return [cells[row].texts() for row in range(len(cells))]


def _rows_of_frame(frame: "pd.DataFrame") -> list[list[str]]:
    rows = [tuple(frame.columns), *frame.itertuples(index=False)]
    return [[label(as_printed(value)) for value in row] for row in rows]
