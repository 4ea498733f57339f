"""What the tests of the heuristics share."""

from dataclasses import replace

from ucverify import NoAnswerError, solve
from ucverify.heuristics.lagrangian.dual import dual_without_ramps
from ucverify.scale import scale_of


def unscaled(case):
    """A scale that leaves the case in its own units, as the checker's figures are."""
    return replace(scale_of(case), money=1.0, power=1.0)


def dual_of(case):
    return dual_without_ramps(case, unscaled(case))


def solved_or_none(case, **options):
    try:
        return solve(case, **options)
    except NoAnswerError:
        return None
