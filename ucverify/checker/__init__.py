"""The judge: rules, prices and a solver-free lower bound, in plain NumPy. It shares no code with the solvers."""

from ucverify.checker.lagrangian import floor
from ucverify.checker.pricing import Cost
from ucverify.checker.rules import Violation
from ucverify.checker.verdict import STRICT, TOLERANCE, Verdict, running, verify

__all__ = ["STRICT", "TOLERANCE", "Cost", "Verdict", "Violation", "floor", "running", "verify"]
