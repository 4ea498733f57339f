"""The judge: rules, prices and a solver-free lower bound, in plain NumPy. It shares no code with the solvers."""

from ucverify.checker.claims import claim_holds
from ucverify.checker.floor.ceiling import dearest
from ucverify.checker.floor.lagrangian import floor_at
from ucverify.checker.power_flow import line_flows
from ucverify.checker.pricing import Cost
from ucverify.checker.slack import Slack
from ucverify.checker.storage import storage_levels
from ucverify.checker.verdict import Verdict, passes, running, verify
from ucverify.checker.violation import Violation

__all__ = [
    "Cost",
    "Slack",
    "Verdict",
    "Violation",
    "claim_holds",
    "dearest",
    "floor_at",
    "line_flows",
    "passes",
    "running",
    "storage_levels",
    "verify",
]
