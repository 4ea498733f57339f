"""Describe the installed ucverify as plain data, through documented import paths and the command line alone."""

import hashlib
import inspect
import io
import json
import pkgutil
import re
import runpy
import shutil
import typing
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np

import ucverify
from release import examples
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.optimise import minimise_binary, minimise_continuous
from ucverify.models import build_model

REQUIRED = "required"
UNPINNED = "any default"

# A command line for each kind of JSON object. They run in this order, in a copy of the stored files.
COMMAND_LINES = {
    "check": "check case.json optimum.json --reference reference.json",
    "check, with violations": "check case.json all-off.json",
    "bound": "bound kazarlis10",
    "solve": "solve kazarlis10 --iterations 2",
    "bench": "bench --case kazarlis10 --method solver.py:solve --trials 3 --jobs 1",
    "regress": "regress user --max-gap 0.001 --jobs 1",
    "audit": "audit kazarlis10 565,828",
    "audit, of a table": "audit --claims paper",
    "reproduce": "reproduce --quick --size 10 --trials 1 --jobs 1 --out study --figure-format svg",
    "convert": "convert case.xlsx converted.json",
    "export": "export case.json model.lp",
    "cases": "cases",
}


def parameters(function):
    """`kind = default` by name, in order. Keywords behind `**options: Unpack[...]` are spelt out."""
    described = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if typing.get_origin(parameter.annotation) is typing.Unpack:
            (options,) = typing.get_args(parameter.annotation)
            described.update(dict.fromkeys(options.__annotations__, f"KEYWORD_ONLY = {UNPINNED}"))
        elif not name.startswith("_"):
            described[name] = f"{parameter.kind.name} = {_default(parameter)}"
    return described


def _default(parameter):
    if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
        return UNPINNED
    if parameter.default is parameter.empty:
        return REQUIRED
    if parameter.name == "tolerance":  # pinned by its effect, in test_results.py
        return UNPINNED
    return repr(parameter.default)


def describe(thing):
    """The parameters of what can be called, the built-in bases of an exception, and the kind of anything else."""
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]
    if callable(thing):
        return parameters(thing)
    return "value"


def imported(path):
    return describe(pkgutil.resolve_name(path))


def objects(folder):
    """An object of each public class and result type, named by the way to it. The commands have run in `folder`."""
    case = examples.every_field()
    checked = ucverify.check(case, folder / "all-off.json")
    bench = ucverify.load_bench(folder / "built-in")
    with chdir(folder):
        regress = ucverify.regress("user", jobs=1)
    study = ucverify.reproduce(quick=True, sizes=[10], trials=1, jobs=1, out=folder / "study")
    evaluator = Evaluator(case)
    runs = []

    def method(run):
        runs.append(run)
        run.settle(examples.every_field_schedule().arrays(case)[0])

    solved = ucverify.solve(case, method=method)
    return {
        "case": case,
        "case.units[0]": case.units[0],
        "case.units[0].fuel": case.units[0].fuel,
        "case.units[1].fuel": case.units[1].fuel,
        "case.units[0].starts[0]": case.units[0].starts[0],
        "case.renewables[0]": case.renewables[0],
        "check()": checked,
        "check().schedule": checked.schedule,
        "check().cost": checked.cost,
        "check().violations[0]": checked.violations[0],
        "bound()": ucverify.bound("kazarlis10"),
        "solve()": solved,
        "run": runs[0],
        "bench()": bench,
        "bench().rows[0]": bench.rows[0],
        "bench().trials[0]": bench.trials[0],
        "bench().experiment": bench.experiment,
        "bench().experiment.methods[0]": bench.experiment.methods[0],
        "bench().experiment.settings": bench.experiment.settings,
        "bench().table()": bench.table(),
        "bench().table(trials=True)": bench.table(trials=True),
        "bench().table().columns[0]": bench.table().columns[0],
        "regress()": regress,
        "regress().rows[0]": regress.rows[0],
        "regress().current": regress.current,
        "regress().table()": regress.table(),
        "audit()": ucverify.audit("kazarlis10", "563,777"),
        "audit(claims)": ucverify.audit(claims="paper"),
        "reproduce()": study,
        "reproduce().swarms": study.swarms,
        "reproduce().audit.rows[0]": study.audit.rows[0],
        "reproduce().table(2)": study.table(2),
        "Evaluator()": evaluator,
        "Evaluator().repair()": evaluator.repair(np.ones((1, len(case.units), case.hours), bool)),
        "minimise_binary()": minimise_binary(np.sum, 4, iterations=1),
        "minimise_continuous()": minimise_continuous(np.sum, [0], [1], iterations=1),
    }


def model_components(*, grouped):
    """The Pyomo type and the size of each documented component, and the units of each block."""
    case = ucverify.load_case("kazarlis20") if grouped else examples.every_field()
    model = build_model(case, grouped=grouped)
    components = {name: getattr(model, name) for name in ("group", "renewable", "balance", "reserve", "cost")}
    for name in ("on", "start", "stop", "output"):
        components[f"group[0].{name}"] = getattr(model.group[0], name)
    described = {name: f"{part.ctype.__name__}{list(part.keys())}" for name, part in components.items()}
    described["members"] = [" ".join(block.members) for block in model.group.values()]
    return described


def run_command(*arguments):
    """The exit code and the output of `python -m ucverify`, in this process to save its start-up time."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    code = 0
    with patch("sys.argv", ["ucverify", *map(str, arguments)]), redirect_stdout(output):
        try:
            runpy.run_module("ucverify", run_name="__main__")
        except SystemExit as stop:
            code = stop.code or 0
    output.seek(0)
    return code, output.read()


def usage(*command):
    """A command's arguments in order, and its flags, read from its help."""
    code, text = run_command(*command, "--help")
    assert code == 0, f"ucverify {' '.join(command)} --help failed"
    arguments, flags = [], {}
    for entry in re.findall(r"^  \S.*(?:\n {4,}\S.*)*", _section(text, "Arguments"), re.MULTILINE):
        name = re.search(r"[A-Z]+", entry).group()
        arguments.append(name if "required]" in entry else f"[{name}]")
    for entry in re.findall(r"^  -.*(?:\n {4,}\S.*)*", text, re.MULTILINE):
        head = re.split(r"\s{2,}", entry.strip())[0]
        for flag in re.findall(r"(?:^|, )(-[\w-]+)", head):
            flags[flag] = _flag(flag, head, " ".join(entry.split()))
    return {"arguments": arguments, "flags": flags}


def _section(text, title):
    return text.partition(f"\n{title}:\n")[2].partition("\n\n")[0]


def _flag(flag, head, entry):
    """Facts that must stay true. A default counts if it is one word: longer ones are prose."""
    last_word = head.split()[-1]
    facts = ["switch" if last_word.startswith("-") else "takes a value"]
    facts.append(REQUIRED if "required]" in entry else "optional")
    if "|" in last_word:
        facts.extend(f"choice {choice}" for choice in re.findall(r"\w+", last_word))
    default = re.search(r"\[default: ([^\s\]]+)\]", entry)
    if default and flag != "--tolerance":
        facts.append(f"default {default.group(1)}")
    return facts


def json_outputs(files, folder):
    """Copy the stored files to `folder`, and run each of `COMMAND_LINES` there."""
    shutil.copytree(files, folder, dirs_exist_ok=True)
    shutil.copy(Path(__file__).with_name("solver.py"), folder)
    outputs = {}
    with chdir(folder):
        for name, line in COMMAND_LINES.items():
            code, text = run_command(*line.split(), "--json")
            outputs[name] = {"exit code": code, "keys": sorted(set(_keys(json.loads(text), "")))}
    return outputs


def _keys(value, path):
    """The path of each key, and again with the type of its value, unless that is null."""
    if path:
        yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            if item is not None:
                yield from _keys(item, f"{path}[]")
    elif isinstance(value, bool):
        yield f"{path}: boolean"
    elif isinstance(value, str):
        yield f"{path}: string"
    elif value is not None:
        yield f"{path}: number"


def fingerprints():
    cases = {name: ucverify.load_case(name) for name in examples.BUNDLED} | examples.hand_made_cases()
    return {name: case.fingerprint for name, case in cases.items()}


def seeded_run(case_name, method):
    """A short run that only its iterations limit, so that the seed decides everything."""
    case = examples.ramped() if case_name == "ramped" else ucverify.load_case(case_name)
    budget = {"iterations": 3} if method == "memetic" else {"iterations": 8, "population": 12}
    result = ucverify.solve(case, method=method, seed=7, **budget)
    commitment, _ = result.schedule.arrays(case)
    return {
        "cost": result.cost.total,
        "evaluations": result.evaluations,
        "commitment": hashlib.sha256(np.packbits(commitment).tobytes()).hexdigest()[:16],
        "parameters": result.parameters,
    }


def seeded_minimum(method):
    """The same on an objective with no repair, where every step of a method shows in the result."""
    if method == "continuous":
        return minimise_continuous(lambda x: (x * x).sum(), [-5] * 6, [5] * 6, seed=7, iterations=20).cost
    weights = np.arange(200) * 37 % 101 - 50
    return minimise_binary(lambda x: x @ weights, 200, method=method, seed=7, population=12, iterations=20).cost


def check_figures(result):
    figures = {name: getattr(result.cost, name) for name in ("total", "fuel", "startup", "shutdown")}
    return figures | {name: getattr(result, name) for name in ("feasible", "lower_bound", "floor", "gap")}
