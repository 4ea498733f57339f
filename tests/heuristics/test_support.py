"""A feature that the kernels were never taught is refused by name, at every way in."""

import pytest

from ucverify import Case, load_case, solve
from ucverify.features import UnsupportedError
from ucverify.heuristics import METHODS
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.prices import find_prices


@pytest.fixture
def future_case(monkeypatch):
    case = load_case("kazarlis10")
    features = {**case.features, "fuel contracts": "contract C1"}
    monkeypatch.setattr(Case, "features", features)
    return case


@pytest.mark.parametrize("method", METHODS)
def test_every_method_refuses_it(future_case, method):
    with pytest.raises(UnsupportedError, match="contract C1: the heuristic search does not support fuel contracts"):
        solve(future_case, method=method)


def test_the_evaluator_refuses_it(future_case):
    with pytest.raises(UnsupportedError, match="contract C1: the heuristic search does not support fuel contracts"):
        Evaluator(future_case)


def test_the_price_search_refuses_it(future_case):
    with pytest.raises(UnsupportedError, match="contract C1: the price search does not support fuel contracts"):
        find_prices(future_case)
