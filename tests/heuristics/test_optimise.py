import time

import numpy as np
import pytest

from ucverify import InputError
from ucverify.heuristics.optimise import minimise_binary, minimise_continuous

PATTERN = np.random.default_rng(0).random(48) < 0.5


def sphere(x):
    return ((x - 1.5) ** 2).sum(axis=1)


def ackley(x):
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=1))) - np.exp(np.cos(2 * np.pi * x).mean(axis=1))


def rastrigin(x):
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


def rosenbrock(x):
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


@pytest.mark.parametrize(
    ("function", "size", "reach", "enough"),
    [(sphere, 30, 100, 1e-9), (ackley, 30, 32, 1e-5), (rastrigin, 10, 5.12, 5), (rosenbrock, 2, 2, 1e-3)],
)
def test_cso_nears_the_minimum_of_standard_functions(function, size, reach, enough):
    found = minimise_continuous(function, [-reach] * size, reach, batch=True)
    assert found.cost < enough and found.cost == function(found.x[None])[0]


def test_cso_stays_within_its_bounds():
    found = minimise_continuous(lambda x: x[0] - x[1], [1, -2], [3, 4], iterations=50, parameters={"phi": 0.1})
    assert found.x.tolist() == [1, 4]


@pytest.mark.parametrize("method", ["bpso", "blpso", "qbpso", "ga", "sa", "bde"])
def test_a_hidden_pattern_is_found(method):
    # With less inertia, a bit on which the swarm agrees drifts back to a coin toss.
    settings = {"inertia_start": 1, "inertia_end": 1} if method in ("bpso", "blpso") else {}
    found = minimise_binary(lambda x: (x != PATTERN).sum(axis=1), 48, method=method, parameters=settings, batch=True)
    assert found.cost == 0 and (found.x == PATTERN).all()


@pytest.mark.parametrize("method", ["bcso", "nbpso"])
def test_the_symmetric_transfer_beats_chance_on_a_sparse_pattern(method):
    def misses(x):
        return (x != (np.arange(48) % 12 == 0)).sum(axis=1)

    found, chance = (minimise_binary(misses, 48, method=m, evaluations=10_000, batch=True) for m in (method, "random"))
    assert found.cost <= 3 and chance.cost >= 6


# Not bcso: most items belong in this knapsack, and without a repair equation 11 drifts towards zeros.
@pytest.mark.parametrize("method", ["bpso", "blpso", "nbpso", "qbpso", "ga", "sa", "bde", "random"])
def test_a_small_knapsack_matches_enumeration(method):
    value, weight = np.random.default_rng(3).integers(1, 30, (2, 9))

    def loss(x):
        return np.where(x @ weight <= 50, -(x @ value), np.inf)

    everything = (np.arange(512)[:, None] >> np.arange(9)) & 1
    runs = [minimise_binary(loss, 9, method=method, seed=seed, iterations=20, batch=True) for seed in range(3)]
    assert min(run.cost for run in runs) == loss(everything).min()


def test_every_call_is_counted_and_may_spoil_its_argument():
    seen = []

    def objective(x):
        seen.append(int(x.sum()))
        x[:] = True
        return seen[-1]

    found = minimise_binary(objective, 20, evaluations=333)
    assert (found.evaluations, len(seen), found.stopped) == (333, 333, "evaluations")
    assert found.cost == min(seen) == found.x.sum()


def test_a_slow_objective_is_stopped_within_its_first_population():
    found = minimise_binary(lambda x: time.sleep(0.02) or 0, 5, time_limit=0.05)
    assert found.stopped == "time_limit" and found.evaluations <= 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: minimise_binary(lambda x: np.nan, 4), "NaN"),
        (lambda: minimise_binary(lambda x: x, 4), "one number"),
        (lambda: minimise_binary(sum, 0), "bits"),
        (lambda: minimise_binary(sum, 4, method="memetic"), "unit-commitment"),
        (lambda: minimise_continuous(sum, [1], [0]), "lower <= upper"),
        (lambda: minimise_continuous(sum, [0, 0], [1, 1, 1]), "every variable"),
        (lambda: minimise_continuous(sum, [0], [1], parameters={"phy": 1}), "did you mean 'phi'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
