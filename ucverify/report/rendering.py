"""From a result to its page, and from that to HTML."""

import base64
from dataclasses import replace
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

import ucverify
from ucverify.api.check_result import CheckResult
from ucverify.errors import InputError
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.study.result import Study
from ucverify.report.contents.page import Page, Section
from ucverify.report.contents.schedule import check_page
from ucverify.report.contents.study import study_page
from ucverify.report.contents.trials import bench_page
from ucverify.report.figures.drawing import Drawing, render
from ucverify.wording import printable


def render_html(template: str, page: Page) -> str:
    templates = Environment(
        loader=PackageLoader("ucverify.report"),
        autoescape=True,
        finalize=_finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template(template).render(page=page, embed=_data_url, version=ucverify.__version__)


def figures_of(page: Page) -> dict[str, Drawing]:
    """By the stems of their files."""
    return {stem: draw for section in (*page.opening, *page.sections) for stem, draw in section.figures.items()}


def drawn_once(result: object) -> Page:
    """Its page, for when that and the figure files are both written. Each figure is then laid out only once."""

    def keeping_figures(section: Section) -> Section:
        return replace(section, figures={stem: cache(draw) for stem, draw in section.figures.items()})

    page = page_of(result)
    opening, sections = (list(map(keeping_figures, part)) for part in (page.opening, page.sections))
    return replace(page, opening=opening, sections=sections)


def page_of(result: object) -> Page:
    if isinstance(result, Study):
        return study_page(result)
    if isinstance(result, BenchResult):
        return bench_page(result)
    if isinstance(result, CheckResult):
        return check_page(result)
    raise InputError(f"a report needs a result of check, solve, bench or reproduce, not a {type(result).__name__}")


def _finalize(value: object) -> object:
    """What a macro gives has been through this, and has line ends of its own."""
    return value if isinstance(value, Markup) else printable(value)


def _data_url(draw: Drawing) -> str:
    svg = render(draw, "svg", dpi=150)
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
