"""A result as one self-contained HTML page, or as figure files for a paper."""

import base64
from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

import ucverify
from ucverify.api.check import CheckResult
from ucverify.errors import InputError
from ucverify.experiments.experiment import BenchResult
from ucverify.experiments.reproduction import Study
from ucverify.formats.io.files import StrPath, refuse_existing, refuse_unwritable_folder, write_atomically
from ucverify.report.contents import trials as contents
from ucverify.report.figures.drawing import FORMATS, render
from ucverify.report.terminal.schedules import plain

__all__ = ["save_figures", "write_report"]

Result = CheckResult | BenchResult | Study

_SCHEDULE_FIGURES = ("commitment", "dispatch")


def write_report(result: Result, path: StrPath, *, overwrite: bool = False) -> None:
    """Write the page of a result of `check`, `solve`, `bench` or `reproduce`. It has no scripts and loads nothing."""
    if not overwrite:
        refuse_existing(path)
    templates = Environment(
        loader=PackageLoader("ucverify.report"),
        autoescape=True,
        finalize=plain,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = templates.get_template("page.html").render(page=_page(result), embed=_embed, version=ucverify.__version__)
    write_atomically(path, html, overwrite=overwrite)


def save_figures(result: Result, folder: StrPath, format: str = "png", *, overwrite: bool = False) -> list[Path]:
    """Write each figure of the result's page into a folder, as "png", "svg" or "pdf"."""
    if format not in FORMATS:
        raise InputError(f"figure format: must be one of {', '.join(FORMATS)}, not {format!r}")
    sections = _page(result).sections
    figures = {Path(folder, f"{stem}.{format}"): draw for part in sections for stem, draw in part.figures.items()}
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    for path in () if overwrite else figures:
        refuse_existing(path)
    failures = []
    for path, draw in figures.items():
        try:
            write_atomically(path, render(draw, format), overwrite=overwrite)
        except InputError as error:  # a smaller figure may still fit
            failures.append(str(error))
    if len(failures) > 1:
        raise InputError(f"{failures[0]} ({len(failures)} of the {len(figures)} figures were not written)")
    if failures:
        raise InputError(failures[0])
    return list(figures)


def refuse_unwritable_figures(folder: StrPath, format: str, *, overwrite: bool) -> None:
    """Fail now, before long work, if the figures of a `check` could not be saved."""
    refuse_unwritable_folder(folder)
    if Path(folder).is_dir():
        for stem in _SCHEDULE_FIGURES:
            refuse_existing(Path(folder, f"{stem}.{format}"), overwrite=overwrite)


def _page(result: Result) -> contents.Page:
    if isinstance(result, Study):
        return contents.study_page(result)
    if isinstance(result, BenchResult):
        return contents.bench_page(result)
    if isinstance(result, CheckResult):
        return contents.check_page(result)
    raise InputError(f"a report needs a result of check, solve, bench or reproduce, not a {type(result).__name__}")


def _embed(draw: Callable[[], Figure]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(draw, "svg", dpi=150)).decode()
