from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from ucverify import solve
from ucverify.heuristics.compiling.jit import lean_kernel
from ucverify.heuristics.kernel import random_numbers
from ucverify.heuristics.methods import load_method
from ucverify.heuristics.swarm import bcso, transfer
from ucverify.heuristics.swarm.cso import Pairs, compete

BITS = 200_000
OPTIMUM_10 = 563_937.69


def learn(winner, loser, velocity=0.0, phi=0.0):
    """One competition between two particles, each the same in all its bits."""
    x = np.repeat([[bool(winner)], [bool(loser)]], BITS, axis=1)
    v, moved = np.full((2, BITS), velocity, np.float32), np.empty((1, BITS), bool)
    keys, mean = random_numbers.new_keys(np.random.default_rng(0), 1), np.empty(BITS, np.float32)
    scratch = mean, mean.copy(), random_numbers.new_random_bits(BITS)
    swarm = bcso._Swarm(x.view(np.uint8), v, *scratch, phi=np.float32(phi), v_max=np.float32(4))
    bcso._learn(swarm, Pairs(winners=np.array([0]), losers=np.array([1])), keys, moved)
    assert (v[0] == np.float32(velocity)).all()
    return v[1], moved[0]


@pytest.mark.parametrize(
    ("winner", "loser", "velocity", "phi"), [(1, 0, 0, 0), (0, 1, 2, 0.3), (1, 0, -3, 2), (1, 1, 1, 1)]
)
def test_the_velocity_has_the_mean_and_variance_of_equation_8(winner, loser, velocity, phi):
    v, _ = learn(winner, loser, velocity, phi)
    terms = np.array([velocity, winner - loser, phi * ((winner + loser) / 2 - loser)])
    assert (v.mean(), v.var()) == pytest.approx((terms.sum() / 2, (terms**2).sum() / 12), abs=0.01)


def test_the_velocity_is_limited():
    assert learn(1, 0, velocity=4)[0].max() == 4 and learn(0, 1, velocity=-4)[0].min() == -4


def test_equation_11_sets_a_bit_and_does_not_flip_it():
    chance = 2 * np.log(np.cosh(0.5))  # the mean of tanh(v / 2) over 0 < v < 1
    assert [learn(1, 0)[1].mean(), learn(0, 1)[1].mean()] == pytest.approx([chance, chance], abs=0.005)
    assert not learn(1, 1)[1].any()


@lean_kernel
def transferred(v, out):
    for j in range(len(v)):
        out[0, j], out[1, j] = transfer.logistic(v[j]), transfer.v_shaped(v[j])


@pytest.mark.parametrize(("reach", "error"), [(5, 1e-6), (100, 1e-4)])
def test_the_transfer_functions_match_their_formulas(reach, error):
    v, out = np.linspace(-reach, reach, 2001, dtype=np.float32), np.empty((2, 2001))
    transferred(v, out)
    logistic = 1 / (1 + np.exp(-v.astype(float)))
    assert np.abs(out - [logistic, 2 * abs(logistic - 0.5)]).max() < error


@pytest.mark.parametrize("count", [2, 7, 150])
def test_each_particle_competes_once(count):
    rng = np.random.default_rng(count)
    cost = rng.random(count)
    winners, losers = compete(cost, rng)
    assert len({*winners, *losers}) == count // 2 * 2 and (cost[winners] <= cost[losers]).all()


def test_phi_rises_with_size():
    assert [bcso.default_phi(bits) for bits in (24, 240, 1320, 2400, 24_000)] == pytest.approx([0, 0, 0.15, 0.3, 0.3])


def textbook_bcso(run, phi, population=150, v_max=4):
    """Equations 8, 10 and 11 in plain NumPy. It shares no code with the method under test."""

    def positions(v):
        return run.rng.random(v.shape) < 2 * abs(1 / (1 + np.exp(-v)) - 0.5)

    v = run.rng.uniform(-v_max, v_max, (population, run.size))
    x = positions(v)
    cost = run.evaluate(x)
    for _ in run.iterations():
        pairs = run.rng.permutation(population).reshape(-1, 2)
        winners, losers = np.take_along_axis(pairs, cost[pairs].argsort(axis=1), axis=1).T
        r1, r2, r3 = run.rng.random((3, len(losers), run.size))
        x_w, x_l = x[winners].astype(float), x[losers].astype(float)
        v[losers] = np.clip(r1 * v[losers] + r2 * (x_w - x_l) + phi * r3 * (x.mean(axis=0) - x_l), -v_max, v_max)
        moved = positions(v[losers])
        cost[losers] = run.evaluate(moved)
        x[losers] = moved


def course_of(search, seed):
    """What a swarm proposes on ten units: the share of bits set, and the $ above the optimum after the repair.

    Each is a mean over 40 iterations at a time.
    """
    density, excess = [], []

    def watched(run):
        def evaluate(x):
            density.append(x.mean())
            cost = run.evaluate(x)
            excess.append(cost.mean() - OPTIMUM_10)
            return cost

        search(SimpleNamespace(size=run.size, rng=run.rng, iterations=run.iterations, evaluate=evaluate))

    solve("kazarlis10", method=watched, seed=seed, iterations=200)
    return np.reshape([density[1:], excess[1:]], (2, 5, 40)).mean(axis=2)


@pytest.mark.parametrize("phi", [0, 0.3])
def test_on_ten_units_the_swarm_moves_as_the_papers_equations_do(phi):
    # The repair finds this optimum from almost any table, so the best cost says nothing about the swarm.
    ours = course_of(load_method("bcso", {"phi": phi}).search, seed=500)
    textbook = course_of(partial(textbook_bcso, phi=phi), seed=501)
    assert ours == pytest.approx(textbook, rel=0.2)  # seeds differ by up to 0.1


@pytest.mark.parametrize("seed", range(500, 505))
def test_ten_units_reach_the_optimum_at_the_papers_budget(seed):
    result = solve("kazarlis10", seed=seed)
    assert (round(result.cost.total, 2), result.evaluations) == (OPTIMUM_10, 15_150)


@pytest.mark.parametrize(("units", "printed_mean"), [(20, 1_124_477.52), (100, 5_610_624.74)])
def test_the_mean_is_no_worse_than_the_papers(units, printed_mean):
    assert np.mean([solve(f"kazarlis{units}", seed=seed).cost.total for seed in range(500, 503)]) <= printed_mean
