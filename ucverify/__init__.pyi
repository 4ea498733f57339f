from .api.bound import BoundResult, bound
from .api.check import check
from .api.check_result import CheckResult
from .api.solve import SolveResult, solve
from .case import (
    Bus,
    Case,
    ExponentialStart,
    Injection,
    Line,
    Network,
    Piecewise,
    Quadratic,
    Renewable,
    Start,
    Storage,
    Unit,
    UnitSeries,
)
from .checker import Cost, Slack, Violation
from .errors import InputError, NoAnswerError
from .experiments.audit.auditing import audit
from .experiments.audit.result import AuditResult, AuditTable
from .experiments.bench.benchmark import bench
from .experiments.bench.experiment import Experiment
from .experiments.bench.result import BenchResult
from .experiments.bench.rows import BenchRow
from .experiments.bench.store import load_bench
from .experiments.comparison.result import Comparison
from .experiments.gate.regression import regress
from .experiments.gate.result import RegressResult
from .experiments.gate.row import GateRow
from .experiments.study.reproduction import reproduce
from .experiments.study.result import Study
from .experiments.trials.trial import Trial
from .formats import load_case, load_schedule, save_case, save_schedule
from .hints.hint import Hint
from .schedule import Schedule

__version__: str
__all__ = [
    "AuditResult",
    "AuditTable",
    "BenchResult",
    "BenchRow",
    "BoundResult",
    "Bus",
    "Case",
    "CheckResult",
    "Comparison",
    "Cost",
    "Experiment",
    "ExponentialStart",
    "GateRow",
    "Hint",
    "Injection",
    "InputError",
    "Line",
    "Network",
    "NoAnswerError",
    "Piecewise",
    "Quadratic",
    "RegressResult",
    "Renewable",
    "Schedule",
    "Slack",
    "SolveResult",
    "Start",
    "Storage",
    "Study",
    "Trial",
    "Unit",
    "UnitSeries",
    "Violation",
    "audit",
    "bench",
    "bound",
    "check",
    "load_bench",
    "load_case",
    "load_schedule",
    "regress",
    "reproduce",
    "save_case",
    "save_schedule",
    "solve",
]
