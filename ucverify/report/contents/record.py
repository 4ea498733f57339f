"""What a reviewer needs to cite a result and to repeat it."""

import platform
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version

from ucverify.api.check_result import CheckResult
from ucverify.bounding.cache import find_reference
from ucverify.case import Case
from ucverify.experiments.bench.result import BenchResult
from ucverify.formats.io.origin import Origin
from ucverify.report.contents.page import Entry, Section
from ucverify.report.phrases import money, rules_by_case

_TITLE = "For the record"
_OF_A_REFERENCE = {"ucverify": "ucverify", "pyomo": "Pyomo", "highspy": "HiGHS"}
_OWN_LIBRARIES = ("ucverify", "numpy", "highspy")


def check_record(result: CheckResult) -> Section:
    entries = [*_inputs(result._origin, [result.case])]
    if result.reading:
        entries.append(Entry("Schedule read as", result.reading))
    if result._given is not None and result._given.power is None:
        entries.append(Entry("Outputs", "None were given, so the commitment was dispatched at least cost."))
    entries += [
        Entry("Rules", result.rules),
        Entry("Tolerance", f"{result.tolerance:g} MW"),
        Entry("Lower bound", _basis(result.case, result.lower_bound, result.floor, result._bound_solver)),
        Entry("Versions", _own_versions()),
        _command(result._origin),
    ]
    return Section(_TITLE, entries=entries)


def bench_record(result: BenchResult) -> Section:
    plan = result.experiment
    entries = [*_inputs(result._origin, plan.cases)]
    for method in plan.methods:
        code = {"its source": method.digest, **(method.imports or {})}
        hashes = ", ".join(f"{name} {digest}" for name, digest in code.items() if digest)
        if hashes or method.spec != method.name:
            what = "" if method.spec == method.name else f": {method.spec or 'a function in memory'}"
            entries.append(Entry("Method", method.name + what, hashes))
    entries += [Entry(*line.split(": ", 1)) for line in rules_by_case(plan.rules)]
    for name, bound in result.lower_bounds.items():
        entries.append(Entry("Lower bound", f"{name}: {_basis_of_a_stored_bound(plan.case_named(name), bound)}"))
    entries.append(Entry("Versions", _versions_of(trial.versions for trial in result.trials) or _own_versions()))
    entries.append(_command(result._origin, otherwise="`ucverify regress` on its folder runs the trials again."))
    return Section(_TITLE, entries=entries)


def _inputs(origin: Origin, cases: Iterable[Case]) -> Iterator[Entry]:
    for name, digest in origin.files:
        yield Entry("File", name, f"SHA-256 {digest}")
    for case in cases:
        yield Entry("Case", case.name, f"SHA-256 of its numbers {case.fingerprint}")
    for line in origin.case_reading:
        yield Entry("Case read as", line)


def _basis_of_a_stored_bound(case: Case, bound: float) -> str:
    known = find_reference(case)
    if known and known.lower_bound == bound:
        return _basis(case, bound, known.floor, known.reference.solver)
    return f"{money(bound, case)}, from an earlier run or a milp trial. Take it to rest on HiGHS."


def _basis(case: Case, bound: float | None, floor: float | None, solver: Mapping[str, object]) -> str:
    if bound is None:
        return "None is known."
    verified = "which the checker has recomputed from prices, without a solver"
    if floor is not None and floor >= bound:
        return f"{money(bound, case)}, {verified}."
    versions = ", ".join(f"{name} {solver[key]}" for key, name in _OF_A_REFERENCE.items() if key in solver)
    text = f"{money(bound, case)}, from the MILP; it rests on HiGHS" + (f" ({versions})." if versions else ".")
    if floor is not None:
        text += f" The floor, {verified}, is {money(floor, case)}."
    return text


def _command(origin: Origin, otherwise: str = "It was made in Python, from objects in memory.") -> Entry:
    return (
        Entry("To repeat it", "", origin.command)
        if origin.command and origin.is_whole
        else Entry("To repeat it", otherwise)
    )


def _own_versions() -> str:
    return _versions_of([{"python": platform.python_version(), **{name: version(name) for name in _OWN_LIBRARIES}}])


def _versions_of(records: Iterable[Mapping[str, str]]) -> str:
    versions = {f"{name} {number}" for record in records for name, number in record.items() if name != "source"}
    return ", ".join(sorted(versions))
