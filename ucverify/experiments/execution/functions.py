"""Trials of the user's Python function."""

import importlib.util
import inspect
import pickle
import random
import sys
from functools import reduce
from pathlib import Path
from types import ModuleType

import numpy as np

from ucverify.api.solve import SolveResult
from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.execution.runner import Answer, answer_of_search
from ucverify.experiments.sources.bytecode import SourceLoader, ignore_local_bytecode
from ucverify.experiments.sources.hashing import Hashes, digest_of, hashes_of_files
from ucverify.experiments.sources.imports import with_imports
from ucverify.experiments.sources.modules import loaded_files
from ucverify.experiments.trials.methods import Method, NamedFunction, PickledFunction
from ucverify.experiments.trials.specs import SolverFunction
from ucverify.experiments.trials.task import Task
from ucverify.formats import as_schedule
from ucverify.wording import near_miss

_NUMPY_SEEDS = 2**32  # how many its global generator has


class FunctionRunner:
    def __init__(self, method: Method, target: NamedFunction | PickledFunction) -> None:
        ignore_local_bytecode()
        modules_before = set(sys.modules)
        if isinstance(target, PickledFunction):
            function = pickle.loads(target.pickled)
            self.digest = method.digest
        else:
            module = _import(target.module)
            function = _find_in(module, target)
            self.digest = _digest_of_module(module)
        self._function = _as_solver(function)
        self._known_imports = dict(method.imports or {})
        self._files_loaded = loaded_files(set(sys.modules) - modules_before)

    def imports(self) -> Hashes:
        return self._known_imports | hashes_of_files(with_imports(self._files_loaded))

    def run(self, task: Task) -> Answer:
        # A solver that draws from the global generators must not depend on this worker's past.
        random.seed(task.seed)
        np.random.seed(task.seed % _NUMPY_SEEDS)  # noqa: NPY002
        returned = self._function(task.case, task.seed)
        if isinstance(returned, SolveResult):
            return answer_of_search(returned)
        if type(returned).__module__.startswith("ucverify."):  # the result of `check` or `bound`
            returned = getattr(returned, "schedule", returned)
        if returned is None:
            raise NoAnswerError("returned None in place of a schedule")
        try:
            return Answer(schedule=as_schedule(task.case, returned))
        except InputError as error:
            raise NoAnswerError(f"returned no valid schedule: {error}") from None


def _import(module: str) -> ModuleType:
    sys.path.insert(0, str(Path.cwd()))
    if module.endswith(".py"):
        return _import_file(Path(module))
    return importlib.import_module(module)


def _import_file(path: Path) -> ModuleType:
    """As `python file.py` would, with its neighbours importable, but not as `__main__`."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    name = f"_user_{path.stem}" if path.stem in sys.modules else path.stem
    path = path.resolve()
    loader = SourceLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.parent))
    sys.modules[name] = module
    loader.exec_module(module)
    return module


def _find_in(module: ModuleType, target: NamedFunction) -> object:
    try:
        return reduce(getattr, target.name.split("."), module)
    except AttributeError:
        hint = near_miss(target.name, dir(module))
        raise InputError(f"{target.module} has no function {target.name!r}{hint}") from None


def _digest_of_module(module: ModuleType) -> str:
    source = Path(getattr(module, "__file__", None) or "")
    return digest_of(source.read_bytes()) if source.is_file() else ""


def _as_solver(function: object) -> SolverFunction:
    refusal = InputError("must be a function that can be called as function(case, seed)")
    if not callable(function):
        raise refusal
    try:
        inspect.signature(function).bind("case", "seed")
    except TypeError:
        raise refusal from None
    except ValueError:
        pass  # some compiled functions have no signature
    return function
