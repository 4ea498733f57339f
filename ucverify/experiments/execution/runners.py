"""Loading and calling each kind of method. This runs inside a worker process only."""

import importlib.util
import inspect
import pickle
import random
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise
from math import ceil, log10
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ucverify.api.solving import SolveResult, solve
from ucverify.errors import InputError, NoAnswerError, near_miss
from ucverify.experiments.trials import local_code
from ucverify.experiments.trials.local_code import Hashes, digest_of
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.trial import Task
from ucverify.formats import as_schedule, load_schedule, save_case
from ucverify.heuristics import METHODS
from ucverify.tolerances import tolerances_of

Facts = dict[str, Any]
"""Fields of a Trial."""
Runner = Callable[[Task], Facts]

_SCRIPTS = {".py", ".jl", ".m", ".r", ".sh", ".js", ".jar", ".gms"}


@dataclass(frozen=True)
class Loaded:
    """`run` runs a trial. `digest` is the hash of the user's source, and `files` are those that loading it ran."""

    run: Runner
    digest: str = ""
    files: Sequence[Path] = ()


def load(method: Method) -> Loaded:
    if method.kind == "heuristic":
        importlib.import_module(METHODS[method.target[0]])  # now, so that it does not count as the trial's time
        return Loaded(_heuristic)
    if method.kind == "milp":
        return Loaded(_milp)
    if method.kind == "program":
        return Loaded(_program, _program_digest(method.target))
    local_code.ignore_local_bytecode()
    ours = set(sys.modules)
    function, digest = (pickle.loads(method.pickled), method.digest) if method.pickled else _import(*method.target)
    try:
        with suppress(ValueError):  # some compiled functions have no signature
            inspect.signature(function).bind("case", "seed")
    except TypeError:
        raise InputError("must be a function that can be called as function(case, seed)") from None
    return Loaded(partial(_function, function), digest, local_code.loaded_files(set(sys.modules) - ours))


def imports_of(method: Method, loaded: Loaded) -> Hashes:
    """The hashes of the local modules that a method imports, now or when it runs."""
    if method.kind != "program":
        return {**(method.imports or {}), **local_code.hashes_of(local_code.with_imports(loaded.files))}
    scripts = [path for path in map(Path, method.target) if path.suffix == ".py" and path.is_file()]
    folders = [script.resolve().parent for script in scripts]
    for flag, module in pairwise(method.target):
        if flag == "-m":
            folders.append(Path.cwd())
            scripts += local_code.module_files(f"{module}.__main__", folders)
    files = local_code.with_imports(scripts, folders)
    local_code.remove_bytecode(files)
    return local_code.hashes_of(files)


def ending(code: int) -> str:
    """How a process ended, in words."""
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-code).name}"
    return f"exited with code {code}"


def _heuristic(task: Task) -> Facts:
    budget, parameters = task.settings.for_heuristic(task.method)
    result = solve(task.case, method=task.method.target[0], seed=task.seed, parameters=parameters, **budget)
    return _search_facts(result) | {"parameters": budget | result.parameters}


def _search_facts(result: SolveResult) -> Facts:
    tolerances = tolerances_of(result.case)
    decimals = max(tolerances.decimals, ceil(-log10(2 * tolerances.proof)))
    history = _improvements(result.history, decimals)
    return {
        "schedule": result.schedule,
        "evaluations": result.evaluations,
        "stopped": result.stopped,
        "history": history,
    }


def _improvements(history: Sequence[tuple[int, float]], decimals: int) -> tuple[tuple[int, int, float], ...]:
    steps = [
        (step, int(count), round(float(cost), decimals)) for step, (count, cost) in enumerate(history) if cost < np.inf
    ]
    return tuple(step for at, step in enumerate(steps) if at in (0, len(steps) - 1) or step[2] != steps[at - 1][2])


def _milp(task: Task) -> Facts:
    from ucverify.api.bound import bound

    options: dict[str, Any] = {"gap": 0.0, "time_limit": task.settings.time_limit, **task.method.options}
    result = bound(task.case, threads=1, fresh=True, **options)
    if result.failed:
        raise NoAnswerError(result.reason)
    return {
        "schedule": result.schedule,
        "lower_bound": result.lower_bound,
        "stopped": result.status,
        "parameters": options,
        "cause": None if result.schedule else f"no schedule ({result.status}): {result.reason}",
    }


def _function(function: Callable[..., Any], task: Task) -> Facts:
    # A solver that draws from the global generators must not depend on which trials this worker ran before.
    random.seed(task.seed)
    np.random.seed(task.seed % 2**32)  # noqa: NPY002
    answer = function(task.case, task.seed)
    if isinstance(answer, SolveResult):
        return _search_facts(answer)
    if type(answer).__module__.startswith("ucverify."):  # the result of our own check or bound
        answer = getattr(answer, "schedule", answer)
    if answer is None:
        raise NoAnswerError("returned None in place of a schedule")
    try:
        return {"schedule": as_schedule(task.case, answer)}
    except InputError as error:
        raise NoAnswerError(f"returned no valid schedule: {error}") from None


def _import(home: str, name: str) -> tuple[Any, str]:
    sys.path.insert(0, str(Path.cwd()))
    module = _import_file(Path(home)) if home.endswith(".py") else importlib.import_module(home)
    try:
        function = reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{home} has no function {name!r}{near_miss(name, dir(module))}") from None
    source = Path(getattr(module, "__file__", None) or "")
    return function, digest_of(source.read_bytes()) if source.is_file() else ""


def _import_file(path: Path) -> ModuleType:
    """As `python file.py` would, with its neighbours importable, but not as `__main__`."""
    name = f"_user_{path.stem}" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(name, path.resolve())
    if not path.is_file() or spec is None or spec.loader is None:
        raise InputError(f"there is no file {path}")
    sys.path.insert(0, str(path.resolve().parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # Python's bytecode cache misses an edit that keeps the size within one second, and would gate the old code.
    exec(compile(path.read_bytes(), str(path.resolve()), "exec", dont_inherit=True), vars(module))
    return module


def _program_digest(arguments: Sequence[str]) -> str:
    program = shutil.which(arguments[0])
    if program is None:
        raise InputError(f"there is no program {arguments[0]!r} that can be run")
    scripts = [path for path in map(Path, arguments[1:]) if path.suffix.lower() in _SCRIPTS and path.is_file()]
    return digest_of(*(path.read_bytes() for path in scripts or [Path(program)]))


def _program(task: Task) -> Facts:
    with tempfile.TemporaryDirectory(prefix="program-") as folder:
        case, out = Path(folder, "case.json"), Path(folder, "schedule.json")
        save_case(task.case, case)
        arguments = [
            argument.replace("{seed}", str(task.seed)).replace("{case}", str(case)).replace("{out}", str(out))
            for argument in task.method.target
        ]
        prints = not any("{out}" in argument for argument in task.method.target)
        done = subprocess.run(arguments, stdout=subprocess.PIPE if prints else None, check=False)
        if done.returncode:
            raise ChildProcessError(f"the program {ending(done.returncode)}")
        if prints:
            out.write_bytes(done.stdout)
        written = sorted(Path(folder).glob(f"{out.name}*"))  # `{out}.mat` names a file of another kind
        if not written:
            raise ChildProcessError("the program wrote nothing to {out}")
        # The name asks for JSON, but any other format is welcome: the reader then goes by content.
        path = out.rename(out.with_suffix(".out")) if written[0] == out else written[0]
        try:
            return {"schedule": load_schedule(path, task.case)}
        except InputError as error:
            raise NoAnswerError(f"wrote no valid schedule: {str(error).removeprefix(f'{path}: ')}") from None
