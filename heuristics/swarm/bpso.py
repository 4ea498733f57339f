"""Binary particle swarm optimization: follow the swarm's best, and set bits by the logistic function."""

from ucverify.case import Bools
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.swarm.particles import SwarmParameters, fly, global_leader

ITERATIONS = 200
Parameters = SwarmParameters


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    fly(run, parameters, global_leader, symmetric=False)
