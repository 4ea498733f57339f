"""How a bounding run ended, as a status and in words."""

from math import inf
from typing import Literal, NamedTuple

from ucverify.bounding.supervisor import Supervisor
from ucverify.tolerances import CENT, tolerances_of

BoundStatus = Literal["optimal", "gap_reached", "time_limit", "interrupted", "bound_only", "infeasible"]


class Conclusion(NamedTuple):
    status: BoundStatus
    reason: str


def conclude(run: Supervisor, *, milp: bool) -> Conclusion:
    tolerances = tolerances_of(run.case)
    if run.infeasible:
        return Conclusion("infeasible", _explanation(run, run.infeasible))
    if run.cut_short == "interrupted":
        return Conclusion("interrupted", "Interrupted; this is the best so far.")
    if run.cost - run.lower_bound <= tolerances.half_cent:
        precision = "the cent" if tolerances.cent == CENT else f"within {tolerances.money(tolerances.cent)}"
        return Conclusion("optimal", f"The bounds meet: this is the optimum, to {precision}.")
    if run.gap_reached():
        return Conclusion("gap_reached", f"The bounds are within the {100 * run.gap:g}% that was asked for.")
    if run.failure:
        return Conclusion("bound_only", f"This is the best so far, because {run.failure}.")
    if run.cut_short:
        found = "this is the best so far" if run.lower_bound > -inf else "no bound was found yet"
        return Conclusion("time_limit", f"The time limit of {run.time_limit:g} s ran out; {found}.")
    if milp:
        return Conclusion("bound_only", "HiGHS's precision cannot bring the bounds closer on this case.")
    return Conclusion("bound_only", "Hourly prices give a lower bound, but no schedule and no proof that one exists.")


def _explanation(run: Supervisor, verdict: str) -> str:
    lines = [f"{verdict} The nearest one found breaks:", *run.nearest] if run.nearest else [verdict]
    if cause := _what_cut_it_short(run):
        lack = "a nearer schedule may break less" if run.nearest else "the nearest schedule was not found"
        lines.append(f"{cause} cut the explanation short: {lack}. The verdict stands.")
    return "\n".join(lines)


def _what_cut_it_short(run: Supervisor) -> str | None:
    if run.cut_short == "time_limit":
        return f"The time limit of {run.time_limit:g} s"
    if run.cut_short == "interrupted":
        return "The interruption"
    return "A failure of the solver" if run.failure else None
