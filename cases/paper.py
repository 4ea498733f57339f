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
    """A line of a table. None stands for a dash, or a column that the table lacks.

    Attributes:
        table: The table's number in the paper.
        units: The size of the Kazarlis system.
        method: The method's name, as printed.
        trials: How many runs the costs sum up.
        population: The candidates in a run.
        iterations: The length of a run.
        best: The least cost of the runs, in $.
        mean: Their mean cost, in $.
        worst: Their greatest cost, in $.
        std: The printed standard deviation.
        seconds: The printed time of a run.
    """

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
        """The name of the bundled case."""
        return f"kazarlis{self.units}"


@cache
def printed_rows() -> tuple[PrintedRow, ...]:
    """The lines of all three tables."""
    text = files("ucverify.cases").joinpath("paper.csv").read_text(encoding="utf-8")
    return tuple(_printed_row(**cells) for cells in csv.DictReader(text.splitlines()))


def _printed_row(*, table: str, units: str, method: str, **figures: str) -> PrintedRow:
    numbers = {column: Decimal(text) if text else None for column, text in figures.items()}
    return PrintedRow(table=int(table), units=int(units), method=method, **numbers)
