import numpy as np
import pytest

from ucverify import solve
from ucverify.heuristics import bcso, noise, transfer
from ucverify.heuristics.cso import compete
from ucverify.heuristics.jit import lean_kernel

BITS = 200_000


def learn(winner, loser, velocity=0.0, phi=0.0):
    """One competition between two particles, each the same in all its bits."""
    x = np.repeat([[bool(winner)], [bool(loser)]], BITS, axis=1)
    v, moved = np.full((2, BITS), velocity, np.float32), np.empty((1, BITS), bool)
    keys, mean = noise.new_keys(np.random.default_rng(0), 1), np.empty(BITS, np.float32)
    bcso._learn(x, v, np.array([0]), np.array([1]), np.float32(phi), np.float32(4), keys, mean, moved)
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


@pytest.mark.parametrize("seed", range(500, 505))
def test_ten_units_reach_the_optimum_at_the_papers_budget(seed):
    result = solve("kazarlis10", seed=seed)
    assert (round(result.cost.total, 2), result.evaluations) == (563_937.69, 15_150)


@pytest.mark.parametrize(("units", "printed_mean"), [(20, 1_124_477.52), (100, 5_610_624.74)])
def test_the_mean_is_no_worse_than_the_papers(units, printed_mean):
    assert np.mean([solve(f"kazarlis{units}", seed=seed).cost.total for seed in range(500, 503)]) <= printed_mean
