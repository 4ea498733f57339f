"""How the experiment that is asked for differs from a stored one, whose trials it would mix with."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ucverify.case import Case
from ucverify.experiments.bench.experiment import Experiment
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.settings import Settings


def first_difference(stored: Experiment, asked: Experiment) -> str | None:
    return next(_differences(stored, asked), None)


def _differences(stored: Experiment, asked: Experiment) -> Iterator[str]:
    """The names come first, since the later comparisons rely on them."""
    yield from _other_names("cases", stored.cases, asked.cases)
    yield from _other_names("methods", stored.methods, asked.methods)
    for case in asked.cases:
        stored_case = stored.case_named(case.name)
        if stored_case.fingerprint != case.fingerprint or stored_case.names != case.names:
            yield f"the case {case.name} has changed"
    stored_methods = {method.name: method for method in stored.methods}
    for method in asked.methods:
        yield from _edited_code(stored_methods[method.name], method)
    if stored.seeds != asked.seeds:
        yield f"its seeds are {_span(stored.seeds)}, not {_span(asked.seeds)}"
    yield from _other_settings(stored.settings, asked.settings)


def _other_names(what: str, stored: Sequence[Case | Method], asked: Sequence[Case | Method]) -> Iterator[str]:
    stored_names = sorted(item.name for item in stored)
    asked_names = sorted(item.name for item in asked)
    if stored_names != asked_names:
        yield f"its {what} are {', '.join(stored_names)}, not {', '.join(asked_names)}"


def _edited_code(stored: Method, asked: Method) -> Iterator[str]:
    if stored.spec != asked.spec or stored.digest != asked.digest:
        yield f"the code of {asked.name} has changed"
    if stored.imports is None or asked.imports is None:
        return
    modules = sorted({*stored.imports, *asked.imports})
    edited = [name for name in modules if stored.imports.get(name) != asked.imports.get(name)]
    if edited:
        yield f"the code of {asked.name} has changed, in {', '.join(edited)}"


def _other_settings(stored: Settings, asked: Settings) -> Iterator[str]:
    for key, stored_value in asdict(stored).items():
        asked_value = getattr(asked, key)
        if stored_value != asked_value:
            yield f"its {key} is {_shown(stored_value)}, not {_shown(asked_value)}"


def _span(seeds: range) -> str:
    return f"{seeds[0]} to {seeds[-1]}"


def _shown(setting: float | None) -> str:
    return "unset" if setting is None else str(setting)
