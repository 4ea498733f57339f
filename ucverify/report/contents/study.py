"""The page of the BCSO study: the paper's tables and figures, run again."""

from functools import partial

from ucverify.cases.paper import SOURCE
from ucverify.experiments.audit.result import AuditTable
from ucverify.experiments.study.result import TITLES, Study
from ucverify.report.contents.page import Page, Section
from ucverify.report.contents.trials import (
    problem_sections,
    schedule_sections,
    statistics_sections,
    trials_page,
    warnings_of,
)
from ucverify.report.figures.convergence import convergence_figure
from ucverify.report.figures.study import mean_by_size_figure, time_by_size_figure


def study_page(study: Study) -> Page:
    swarms = study.swarms
    largest_case = swarms.experiment.cases[-1]
    sections = [
        *_table_sections(study),
        *problem_sections(swarms),
        *_figure_sections(study),
        *statistics_sections(swarms),
        *schedule_sections(swarms, [largest_case]),
    ]
    notes = [f"Printed figures: {SOURCE}.", "Costs are in $. Every gap is measured from the proved optimum."]
    if study.others is not None:
        notes += warnings_of(study.others)
    return trials_page(swarms, title="The BCSO study, run again", sections=sections, notes=notes)


def _table_sections(study: Study) -> list[Section]:
    sections = [
        Section(title, table=study.table(number).without("note"), footnotes=study.notes(number))
        for number, title in TITLES.items()
    ]
    impossible = AuditTable(study.audit.impossible)
    sections.append(Section("Printed costs that no schedule can have", table=impossible.table()))
    return sections


def _figure_sections(study: Study) -> list[Section]:
    return [
        Section(
            "Figure 1. Convergence",
            "The mean of the trials, in a band from the best to the worst. BCSO evaluates half of its swarm in an "
            "iteration; the others evaluate all of theirs.",
            figures={"figure1-convergence": partial(convergence_figure, study.swarms, "iteration")},
        ),
        Section(
            "Figure 2. Mean by size",
            "A printed mean that is impossible is left out.",
            figures={"figure2-mean": partial(mean_by_size_figure, study)},
        ),
        Section(
            "Figure 3. Time by size",
            "The printed times are from the authors' machine.",
            figures={"figure3-time": partial(time_by_size_figure, study)},
        ),
    ]
