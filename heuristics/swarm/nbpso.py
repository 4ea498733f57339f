"""NBPSO, as we read it: BPSO with the symmetric transfer function of equation 10 of the BCSO paper."""

from ucverify.case import Bools
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.swarm.particles import Flight, fly, global_leader

ITERATIONS = 200
Parameters = Flight


def search(run: Search[Bools], parameters: Parameters) -> None:
    fly(run, parameters, global_leader, symmetric=True)
