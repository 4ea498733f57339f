"""`ucverify cases`."""

from dataclasses import asdict, dataclass

from ucverify.cli.ending import finish
from ucverify.cli.options import JsonFlag


@dataclass(frozen=True, kw_only=True)
class _Listing:
    """A bundled case. The fields are the keys of its JSON."""

    name: str
    units: int
    hours: int
    lower_bound: float | None
    upper_bound: float | None
    source: str


def command(as_json: JsonFlag = False) -> None:
    """List the bundled cases, with their optima and their source."""
    from ucverify.cases import NAMES

    listings = [_listing(name) for name in NAMES]
    finish(lambda: {"cases": [asdict(listing) for listing in listings]}, lambda: _show(listings), as_json=as_json)


def _listing(name: str) -> _Listing:
    from ucverify.bounding.cache import find_reference
    from ucverify.cases import bundled_case, source_of

    case = bundled_case(name)
    reference = find_reference(case)
    return _Listing(
        name=name,
        units=len(case.units),
        hours=case.hours,
        lower_bound=reference.lower_bound if reference else None,
        upper_bound=reference.upper_bound if reference else None,
        source=source_of(name),
    )


def _show(listings: list[_Listing]) -> None:
    from ucverify.cases import TCOLD, bundled_case
    from ucverify.report.phrases import money
    from ucverify.report.terminal.console import say
    from ucverify.report.terminal.tables import print_table

    rows = []
    for listing in listings:
        optimum = money(listing.upper_bound, bundled_case(listing.name))
        rows.append([listing.name, listing.units, listing.hours, optimum])
    print_table(["Case", "Units", "Hours", "Optimum"], rows, text_columns=["Case"])
    say(f"Source: {listings[0].source}. The larger cases repeat its ten units.")
    say(f"Add {TCOLD} to a name for the other hot-start convention.")
