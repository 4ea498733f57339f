"""A result as one self-contained HTML page, or as figure files for a paper."""

from collections.abc import Mapping
from pathlib import Path

from ucverify.api.check_result import CheckResult
from ucverify.errors import InputError
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.study.result import Study
from ucverify.formats.io.files import StrPath
from ucverify.formats.io.writing import refuse_existing, refuse_unwritable_folder, write_atomically
from ucverify.report.contents.page import Page
from ucverify.report.figures.drawing import FORMATS, Drawing, render
from ucverify.report.rendering import figures_of, page_of, render_html

__all__ = ["save_figures", "write_report"]

Result = CheckResult | BenchResult | Study

_FIGURES_OF_A_CHECK = ("commitment", "dispatch")


def write_report(result: Result, path: StrPath, *, overwrite: bool = False) -> None:
    """Write a result as one HTML page, which has no scripts and loads nothing.

    Args:
        result: What `check`, `solve`, `bench`, `load_bench` or `reproduce` returned.
        path: The file to write. Its folder must exist.
        overwrite: Whether to replace a file that exists.

    Raises:
        InputError: If the file exists unasked or cannot be written, or the result is of another kind.
    """
    refuse_existing(path, overwrite=overwrite)
    write_page(page_of(result), path, overwrite=overwrite)


def save_figures(result: Result, folder: StrPath, format: str = "png", *, overwrite: bool = False) -> list[Path]:
    """Write each figure of a result's page as a file of its own.

    Args:
        result: What `check`, `solve`, `bench`, `load_bench` or `reproduce` returned.
        folder: Where the files go. It is made if it is missing.
        format: "png", "svg" or "pdf".
        overwrite: Whether to replace figures that exist. If not, and one does, none is written.

    Returns:
        The files, in the order of the page.

    Raises:
        InputError: If the format or the kind of result is unknown, or a file exists unasked or cannot be written.
    """
    return save_figures_of(page_of(result), folder, format, overwrite=overwrite)


def write_page(page: Page, path: StrPath, *, overwrite: bool) -> None:
    write_atomically(path, render_html("page.html", page), overwrite=overwrite)


def save_figures_of(page: Page, folder: StrPath, format: str, *, overwrite: bool) -> list[Path]:
    if format not in FORMATS:
        raise InputError(f"format: must be one of {', '.join(FORMATS)}, not {format!r}")
    figures = {Path(folder, f"{stem}.{format}"): draw for stem, draw in figures_of(page).items()}
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    if not overwrite:
        for path in figures:
            refuse_existing(path)
    _write_figures(figures, format, overwrite=overwrite)
    return list(figures)


def refuse_unwritable_figures(folder: StrPath, format: str, *, overwrite: bool) -> None:
    """Fail now, before long work, if the figures of a `check` could not be saved."""
    refuse_unwritable_folder(folder)
    if Path(folder).is_dir():
        for stem in _FIGURES_OF_A_CHECK:
            refuse_existing(Path(folder, f"{stem}.{format}"), overwrite=overwrite)


def _write_figures(figures: Mapping[Path, Drawing], format: str, *, overwrite: bool) -> None:
    """Go on after a failure, since a smaller figure may still fit on the disk."""
    failures = []
    for path, draw in figures.items():
        try:
            write_atomically(path, render(draw, format), overwrite=overwrite)
        except InputError as error:
            failures.append(str(error))
    if len(failures) > 1:
        raise InputError(f"{failures[0]} ({len(failures)} of the {len(figures)} figures were not written)")
    if failures:
        raise InputError(failures[0])
