"""Record what the installed ucverify promises, in a new folder. README.md says when and how to run this."""

import argparse
import dataclasses
import json
import os
import shutil
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import numpy as np

import ucverify
from release import examples, observe
from ucverify.heuristics import METHODS

MODULES = (
    "ucverify",
    "ucverify.cases",
    "ucverify.formats",
    "ucverify.heuristics",
    "ucverify.models",
    "ucverify.testing",
)
OTHER_PATHS = (
    "ucverify:__version__",
    "ucverify.experiments",
    "ucverify.heuristics.evaluator:Evaluator",
    "ucverify.heuristics.optimise:minimise_binary",
    "ucverify.heuristics.optimise:minimise_continuous",
    "ucverify.heuristics.prices:find_prices",
    "ucverify.report.pages:save_figures",
    "ucverify.report.pages:write_report",
)
COMMANDS = ("check", "bound", "solve", "bench", "regress", "audit", "reproduce", "convert", "export", "cases")

# The other members of these objects serve the search kernels and the worker processes, and no page documents them.
PROMISED_MEMBERS = {
    "run": ("case", "evaluate", "iterations", "rng", "settle", "size"),
    "Evaluator()": ("dispatch", "repair"),
    "bench().experiment": ("cases", "methods", "seeds", "settings"),
    "bench().experiment.methods[0]": ("digest", "kind", "name", "options", "spec"),
    "bench().experiment.settings": ("evaluations", "iterations", "population", "time_limit", "timeout", "tolerance"),
}


def write_files(files):
    case = examples.every_field()
    for suffix in (".json", ".csv", ".xlsx"):
        ucverify.save_case(case, files / f"case{suffix}")
        ucverify.save_case(examples.ramped(), files / f"ramped{suffix}")
        ucverify.save_schedule(examples.every_field_schedule(), files / f"schedule{suffix}")
    ucverify.save_case(case, files / "case.json.gz")
    ucverify.save_case(examples.pglib_case(), files / "pglib.json", to="pglib")
    all_off = ucverify.Schedule.from_arrays(case, np.zeros((len(case.units), case.hours), bool))
    ucverify.save_schedule(all_off, files / "all-off.json")

    ucverify.bound(case, method="lagrangian", fresh=True).save(files / "reference-prices.json")
    proof = ucverify.bound(case, gap=0, fresh=True)
    proof.save(files / "reference.json")
    ucverify.save_schedule(proof.schedule, files / "optimum.json")
    shutil.copytree(os.environ["UCVERIFY_CACHE"], files / "cache")

    with chdir(Path(__file__).parent):  # where solver.py is
        for name, arguments in examples.benchmarks().items():
            ucverify.bench(**arguments, out=files / name, jobs=1)


def interface(objects):
    paths = [f"{module}:{name}" for module in MODULES for name in import_module(module).__all__]
    members = {}
    for name, thing in objects.items():
        public = PROMISED_MEMBERS.get(name) or [member for member in dir(thing) if not member.startswith("_")]
        public = [member for member in public if not (isinstance(thing, tuple) and hasattr(tuple, member))]
        members[name] = {member: observe.describe(getattr(thing, member)) for member in public}
        refuse_unlisted_types([getattr(thing, member) for member in public], objects, name)
    return {
        "imports": {path: observe.imported(path) for path in (*paths, *OTHER_PATHS)},
        "exported": ucverify.__all__,
        "methods": list(METHODS),
        "members": members,
        "columns": {name: list(thing.to_frame()) for name, thing in objects.items() if hasattr(thing, "to_frame")},
        "tuples": {name: thing._fields for name, thing in objects.items() if isinstance(thing, tuple)},
        "model": observe.model_components(grouped=False),
        "grouped model": observe.model_components(grouped=True),
    }


def refuse_unlisted_types(values, objects, owner):
    """Every result type that a member leads to needs an entry in `observe.objects`."""
    listed = {type(thing) for thing in objects.values()}
    for value in values:
        if isinstance(value, tuple | list):
            refuse_unlisted_types(value, objects, owner)
        elif dataclasses.is_dataclass(value) and type(value) not in listed:
            raise SystemExit(f"{owner} leads to a {type(value).__name__}, which observe.objects lacks")


def results(files):
    case, schedule = examples.every_field(), examples.every_field_schedule()
    references = ("reference.json", "reference-prices.json")
    minimisers = [*(method for method in examples.METHODS if method != "memetic"), "continuous"]
    return {
        "fingerprints": observe.fingerprints(),
        "runs": {
            name: {method: observe.seeded_run(name, method) for method in examples.METHODS}
            for name in ("kazarlis100", "ramped")
        },
        "minima": {method: observe.seeded_minimum(method) for method in minimisers},
        "checks": {
            name: observe.check_figures(ucverify.check(case, schedule, reference=files / name)) for name in references
        },
        "summaries": {
            name: [dataclasses.asdict(row) for row in ucverify.load_bench(files / name).rows]
            for name in examples.benchmarks()
        },
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="must not exist yet")
    folder = parser.parse_args().folder.resolve()
    if folder.exists():
        parser.error(f"{folder} exists; a recording is never overwritten")
    files = folder / "files"
    files.mkdir(parents=True)
    print(f"Recording the ucverify in {Path(ucverify.__file__).parent}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["UCVERIFY_CACHE"] = str(Path(scratch, "cache"))
        write_files(files)
        os.environ["UCVERIFY_CACHE"] = str(Path(scratch, "empty cache"))
        work = Path(scratch, "work")
        commands = {
            "usage": {"": observe.usage()} | {command: observe.usage(command) for command in COMMANDS},
            "json": observe.json_outputs(files, work),
        }
        documents = {"commands": commands, "interface": interface(observe.objects(work)), "results": results(files)}
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
