"""Check unit-commitment schedules, prove their optimality gap, and regression-test solvers."""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

# Inside a checkout this folder hides the installed one, which holds models, heuristics and cases.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from ucverify.api.bound import BoundResult, bound
    from ucverify.api.check import CheckResult, check
    from ucverify.api.solving import SolveResult, solve
    from ucverify.case import Case, Piecewise, Quadratic, Renewable, Start, Unit
    from ucverify.checker import Cost, Violation
    from ucverify.errors import InputError, NoAnswerError
    from ucverify.experiments.audit.auditing import audit
    from ucverify.experiments.bench.benchmark import bench
    from ucverify.experiments.bench.store import load_bench
    from ucverify.experiments.gate.regression import regress
    from ucverify.experiments.study.reproduction import reproduce
    from ucverify.formats import load_case, load_schedule, save_case, save_schedule
    from ucverify.schedule import Schedule

# Names load on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "api.bound": ("BoundResult", "bound"),
    "api.check": ("CheckResult", "check"),
    "api.solving": ("SolveResult", "solve"),
    "case": ("Case", "Piecewise", "Quadratic", "Renewable", "Start", "Unit"),
    "checker": ("Cost", "Violation"),
    "errors": ("InputError", "NoAnswerError"),
    "experiments.audit.auditing": ("audit",),
    "experiments.bench.benchmark": ("bench",),
    "experiments.gate.regression": ("regress",),
    "experiments.study.reproduction": ("reproduce",),
    "experiments.bench.store": ("load_bench",),
    "formats": ("load_case", "load_schedule", "save_case", "save_schedule"),
    "schedule": ("Schedule",),
}

__all__ = [
    "BoundResult", "Case", "CheckResult", "Cost", "InputError", "NoAnswerError", "Piecewise", "Quadratic",
    "Renewable", "Schedule", "SolveResult", "Start", "Unit", "Violation",
    "audit", "bench", "bound", "check", "load_bench", "load_case", "load_schedule", "regress", "reproduce",
    "save_case", "save_schedule", "solve",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
