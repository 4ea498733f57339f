"""What the two child processes of a bounding run do. Each loads its heavy libraries itself."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

from numpy.linalg import LinAlgError

from ucverify.bounding.linked_incumbent import LinkedIncumbent
from ucverify.bounding.messages import (
    NearestSchedule,
    News,
    NoSolution,
    Report,
    UnitsWithoutAPlan,
)
from ucverify.bounding.nearest import breaches_of
from ucverify.bounding.quick_import import import_pyomo
from ucverify.case import Bools, Case, Floats
from ucverify.dispatch import PricedDispatch, dispatch, priced_dispatch
from ucverify.features import is_power_system
from ucverify.models.diagnosis import shortened
from ucverify.process import Link
from ucverify.schedule import Dispatched

_ITERATIONS_BEFORE_SMALL_MILPS = 150  # of the memetic search; from then on those gain faster


class PriceSearch(NamedTuple):
    """Given to the one child that is to find the prices."""

    seconds: float | None


def run_heuristic(
    link: Link[News, Report], case: Case, gap: float, prices: PriceSearch | None, iterations: int, own_core: bool
) -> None:
    """Find hourly prices, then schedules with so many iterations of a search."""
    incumbent = LinkedIncumbent(case, gap, link)
    if prices:
        incumbent.find_prices(prices.seconds)
    if iterations and is_power_system(case):
        _descend(incumbent, iterations)
    elif iterations and own_core and incumbent.regrets_are_quick:
        _evolve_if_compiled(incumbent, min(iterations, _ITERATIONS_BEFORE_SMALL_MILPS))
        if incumbent.regrets():
            _search_by_small_milps(incumbent)
    elif iterations:
        _evolve_if_compiled(incumbent, iterations)


def _descend(incumbent: LinkedIncumbent, iterations: int) -> None:
    """On a power system this alone is about as good as the memetic search, and it waits for no compiler."""
    from ucverify.heuristics.system.descent import descend

    def judge(on: Bools) -> tuple[float, PricedDispatch]:
        priced = priced_dispatch(incumbent.case, on)
        return incumbent.enter(Dispatched(on, priced.power)), priced

    descend(incumbent.case, judge, iterations)


def _evolve_if_compiled(incumbent: LinkedIncumbent, iterations: int) -> None:
    """Compiling takes longer than most proofs, and would be lost when the run ends."""
    if memetic_may_be_compiled():
        from ucverify.heuristics.compiling.compiler_watch import NotCompiledError, without_compiling

        with suppress(NotCompiledError), without_compiling():
            _evolve(incumbent, iterations)


def memetic_may_be_compiled() -> bool:
    from ucverify.heuristics.compiling.cache_key import may_be_cached

    return may_be_cached("ucverify.heuristics.memetic.anneal")


def _evolve(incumbent: LinkedIncumbent, iterations: int) -> None:
    from ucverify.heuristics.framework.commitment import CommitmentSearch
    from ucverify.heuristics.framework.search import Stop
    from ucverify.heuristics.methods import load_method

    case = incumbent.case

    def judge(on: Bools, power: Floats | None) -> tuple[float, Floats]:
        power = dispatch(case, on) if power is None else power
        return incumbent.enter(Dispatched(on, power)), power

    search = CommitmentSearch(case, judge, Stop(iterations=iterations), seed=0)
    search.run(load_method("memetic").search)


def _search_by_small_milps(incumbent: LinkedIncumbent) -> None:
    import_pyomo()
    from ucverify.models.search.stages import improve_the_schedule

    improve_the_schedule(incumbent.case, incumbent)


def run_milp(
    link: Link[News, Report], case: Case, gap: float, threads: int, is_tiny: bool, prices: PriceSearch | None
) -> None:
    """It is given the prices to find when the other child searches for schedules from the start."""
    incumbent = LinkedIncumbent(case, gap, link)
    if prices:
        with suppress(ArithmeticError, LinAlgError, MemoryError):  # the MILP can do without them
            incumbent.find_prices(prices.seconds)
    import_pyomo()
    from ucverify.models.search.stages import MilpOptions, close_the_gap

    options = MilpOptions(threads=threads, branch_at_once=is_tiny, is_given_schedules=prices is not None)
    close_the_gap(case, incumbent, options)
    if incumbent.lower_bound == inf:
        link.send(NoSolution())
        if incumbent.best is None:
            _find_nearest(link, incumbent, threads)


def _find_nearest(link: Link[News, Report], incumbent: LinkedIncumbent, threads: int) -> None:
    """Say where the nearest schedule fails. If it fails nowhere, the supervisor learns that HiGHS was wrong."""
    from ucverify.models.solver.elastic import nearest_commitments, units_without_a_plan

    case = incumbent.case
    if conflicts := list(units_without_a_plan(case)):
        link.send(UnitsWithoutAPlan(shortened(conflicts)))
        return

    def report(on: Bools) -> None:
        schedule = Dispatched(on, dispatch(case, on))
        incumbent.enter(schedule)
        if breaches := breaches_of(case, schedule):
            link.send(NearestSchedule(shortened(breaches)))

    nearest_commitments(case, threads, report)
