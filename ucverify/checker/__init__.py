"""The judge: rules, prices and a solver-free lower bound, in plain NumPy. It shares no code with the solvers."""

from ucverify.checker.lagrangian import dearest, floor, floor_at
from ucverify.checker.pricing import Cost
from ucverify.checker.rules import Violation
from ucverify.checker.verdict import Verdict, claim_holds, passes, running, verify

__all__ = ["Cost", "Verdict", "Violation", "claim_holds", "dearest", "floor", "floor_at", "passes", "running", "verify"]
