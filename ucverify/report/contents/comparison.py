"""The sections that compare a benchmark's methods."""

from collections.abc import Iterator
from functools import partial

from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.comparison.samples import LEVEL
from ucverify.experiments.tables import Table
from ucverify.report.contents.page import Section, long_table
from ucverify.report.figures.gaps import gaps_figure
from ucverify.report.figures.significance import significance_figure
from ucverify.report.figures.targets import targets_figure


def comparison_sections(result: BenchResult) -> Iterator[Section]:
    if not any(trial.feasible for trial in result.trials):
        return
    yield Section(
        "Gap distributions" if result.lower_bounds else "Cost distributions",
        "A dot for each feasible trial; the bar is the median, and the box holds the middle half.",
        figures={"gaps": partial(gaps_figure, result)},
    )
    tables = result.comparison.tables()
    if "pairs" in tables:
        yield from _pair_sections(result, tables["pairs"])
    if ranking := result.comparison.ranking:
        text = f"On each case, rank 1 has the fewest failures and then the least mean cost. {ranking}"
        yield Section("Mean ranks", text, tables["ranks"])
    if "targets" in tables:
        yield Section(
            "Time to target",
            "The share of each method's trials that had come that near. A method that records no history counts "
            "with its whole time.",
            figures={"time-to-target": partial(targets_figure, result)},
        )
        yield long_table("Median times to target", tables["targets"], "A dash: under half of the trials got there.")


def _pair_sections(result: BenchResult, table: Table) -> Iterator[Section]:
    yield Section(
        "Pairwise significance",
        f"A cell shows how far the row's mean cost is from the column's. Its colour is that of a two-sided rank test "
        f"at the level {LEVEL}, Holm-corrected within each case. A failed trial counts as worse than any cost.",
        figures={"significance": partial(significance_figure, result)},
    )
    yield long_table(
        "Effect sizes",
        table,
        "The chance that a trial of the method beats one of the other, and the difference of their mean costs in $. "
        "Each has its 95% interval, which is not corrected for the number of pairs.",
    )
