"""Tables 2 to 4 of the BCSO paper, digit for digit as printed, misprints included."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

SOURCE = (
    "Wang, Yang, Guo, Zhou and Zhu (2019), A Novel Binary Competitive Swarm Optimizer for Power System "
    "Unit Commitment, Applied Sciences 9, 1776, doi:10.3390/app9091776"
)
COSTS = ("best", "mean", "worst")


@dataclass(frozen=True, kw_only=True)
class PrintedRow:
    """A line of a table. None stands for a dash, or a column that the table lacks."""

    table: int
    units: int
    method: str
    trials: Decimal | None
    population: Decimal | None
    iterations: Decimal | None
    best: Decimal | None
    mean: Decimal | None
    worst: Decimal | None
    std: Decimal | None
    seconds: Decimal | None

    @property
    def case(self) -> str:
        return f"kazarlis{self.units}"


@cache
def printed_rows() -> tuple[PrintedRow, ...]:
    lines = csv.DictReader(files("ucverify.cases").joinpath("paper.csv").read_text("utf-8").splitlines())
    return tuple(
        PrintedRow(
            table=int(line.pop("table")),
            units=int(line.pop("units")),
            method=line.pop("method"),
            **{key: Decimal(text) if text else None for key, text in line.items()},
        )
        for line in lines
    )
