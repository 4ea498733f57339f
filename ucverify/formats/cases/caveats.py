"""What a script would do to its variables if it were run. None of that is followed, so none of it may pass unsaid."""

import re
from collections.abc import Iterable

from ucverify.errors import InputError
from ucverify.formats.cases.questions import Question, UnsettledError
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.headers import RESERVE_KEYS, field_of

_SHARE = re.compile(r"(?<![\w.])0?\.\d+(?= *\.?\*)|(?<=\*) *0?\.\d+")  # in 0.1 * Pd


def account_for_changes(read: list[Grid], keyword: str | None, named: str | None) -> list[str]:
    """Notes on the variables that were `read`. One that the script changes must be `named` by the `keyword`.

    Without a keyword there is no way to name it.
    """
    notes = []
    for grid in (grid for grid in read if grid.caveat):
        cause = f"{grid.caveat}; ucverify runs no script, and takes the numbers only as they are written"
        if keyword is None:
            raise InputError(f"{cause}; give the reserve in an option, or in a file without code")
        if grid.name not in re.split("[,!]", named or ""):
            names = ",".join(other.name for other in read) if keyword == "variable" else grid.name
            raise UnsettledError(Question(cause, options={keyword: names}))
        notes.append(cause)
    return notes


def ask_about_computed_reserve(grids: Iterable[Grid]) -> None:
    """A reserve that the script computes must not pass for none."""
    for grid in grids:
        if grid.caveat and not grid.codes.size and field_of(grid.own_name) in RESERVE_KEYS:
            share = _SHARE.search(grid.caveat)
            guess = share[0].strip() if share else "0"
            raise UnsettledError(Question(f"{grid.caveat}, which ucverify cannot follow", options={"reserve": guess}))
