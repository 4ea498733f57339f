"""`ucverify cases`"""

from typing import Any

from ucverify.cli.options import JsonFlag, finish


def command(as_json: JsonFlag = False) -> None:
    """List the bundled cases, with their optima and their source."""
    from ucverify.bounding.cache import find_reference
    from ucverify.cases import NAMES, TCOLD, bundled_case, source_of
    from ucverify.report.terminal.schedules import money, say, table

    rows: list[dict[str, Any]] = []
    cases = [bundled_case(name) for name in NAMES]
    for case in cases:
        known = find_reference(case)
        bounds = {key: getattr(known, key, None) for key in ("lower_bound", "upper_bound")}
        rows.append(
            {"name": case.name, "units": len(case.units), "hours": case.hours, **bounds, "source": source_of(case.name)}
        )

    def show() -> None:
        cells = [
            (row["name"], row["units"], row["hours"], money(row["upper_bound"], case), row["source"])
            for row, case in zip(rows, cases, strict=True)
        ]
        table(("Case", "Units", "Hours", "Optimum", "Source"), cells, left=(0, 4))
        say(f"Add {TCOLD} to a name for the other convention, where a start is hot only within the cold-start hours.")

    finish({"cases": rows}, show, as_json=as_json)
