"""The child process in which methods are loaded and trials run."""

import os
import platform
import sys
import traceback
from contextlib import chdir, suppress
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path

from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.execution.clock import TrialClock
from ucverify.experiments.execution.functions import FunctionRunner
from ucverify.experiments.execution.messages import (
    Load,
    Loaded,
    Refused,
    TrialDone,
    WorkerReply,
    WorkerRequest,
)
from ucverify.experiments.execution.our_methods import HeuristicRunner, MilpRunner
from ucverify.experiments.execution.programs import ProgramRunner
from ucverify.experiments.execution.runner import Answer, Runner
from ucverify.experiments.sources.modules import UCVERIFY_FOLDER
from ucverify.experiments.trials.methods import Method, OurHeuristic, OurMilp, Program
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial
from ucverify.process import Link

LOADING_VARIABLE = "UCVERIFY_LOADING_METHOD"
"""Set in the environment while the user's module is imported."""

_RECORDED_PACKAGES = ("ucverify", "numpy", "numba", "pyomo", "highspy")
_LIBRARY_PREFIXES = ("<frozen", f"{UCVERIFY_FOLDER}{os.sep}", sys.prefix, sys.base_prefix)
_LONGEST_ERROR = 500  # characters


def serve_trials(link: Link[WorkerRequest, WorkerReply]) -> None:
    """Answer requests until the parent ends this process."""
    clock = TrialClock(link.send)
    runners: dict[str, Runner] = {}
    while True:
        request = link.receive()
        method = request.method
        try:
            if method.name not in runners:
                runners[method.name] = _load(method)
        except BaseException as error:  # the user's module may call sys.exit
            link.send(Refused(_cause_of(error)))
            continue
        runner = runners[method.name]
        if isinstance(request, Load):
            link.send(Loaded(replace(method, digest=runner.digest, imports=runner.imports())))
        else:
            link.send(TrialDone(_run_trial(request, runner, clock)))


def _load(method: Method) -> Runner:
    target = method.target
    if isinstance(target, OurHeuristic):
        return HeuristicRunner(target)
    if isinstance(target, OurMilp):
        return MilpRunner()
    if isinstance(target, Program):
        return ProgramRunner(target)
    os.environ[LOADING_VARIABLE] = "1"
    try:
        return FunctionRunner(method, target)
    finally:
        os.environ.pop(LOADING_VARIABLE, None)


def _run_trial(task: Task, runner: Runner, clock: TrialClock) -> Trial:
    if isinstance(runner, HeuristicRunner | FunctionRunner):
        clock.leave_out_compiling()
    with chdir(Path.cwd()):  # comes back, wherever the method goes
        clock.start(task.timeout)
        try:
            answer = runner.run(task)
        except BaseException as error:  # sys.exit too
            answer = Answer(cause=_cause_of(error))
        seconds = clock.stop()
    versions = dict(_versions())
    if runner.digest:
        versions["source"] = runner.digest
    return replace(task.blank_trial(), seconds=seconds, versions=versions, **vars(answer))


def _cause_of(error: BaseException) -> str:
    if isinstance(error, InputError | NoAnswerError | ChildProcessError):
        return str(error)
    return _error_in_words(error)[:_LONGEST_ERROR] + _place_in_users_code(error)


def _error_in_words(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return f"called sys.exit({error.code!r})"
    return f"{type(error).__name__}: {error}"


def _place_in_users_code(error: BaseException) -> str:
    """The last line of the user's own code says more than a line deep inside a library."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not frame.filename.startswith(_LIBRARY_PREFIXES):
            return f" ({Path(frame.filename).name}, line {frame.lineno})"
    return ""


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in _RECORDED_PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
