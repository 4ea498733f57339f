"""A feature that the kernels were never taught is refused by name, at every way in."""

import pytest

from ucverify import Case, load_case, solve
from ucverify.features import UnsupportedError
from ucverify.heuristics import METHODS
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.prices import find_prices


@pytest.fixture
def case_with_storage(monkeypatch):
    case = load_case("kazarlis10")
    features = {**case.features, "storage": "battery B1"}
    monkeypatch.setattr(Case, "features", features)
    return case


@pytest.mark.parametrize("method", METHODS)
def test_every_method_refuses_it(case_with_storage, method):
    with pytest.raises(UnsupportedError, match="battery B1: the heuristic search does not support storage"):
        solve(case_with_storage, method=method)


def test_the_evaluator_refuses_it(case_with_storage):
    with pytest.raises(UnsupportedError, match="battery B1: the heuristic search does not support storage"):
        Evaluator(case_with_storage)


def test_the_price_search_refuses_it(case_with_storage):
    with pytest.raises(UnsupportedError, match="battery B1: the price search does not support storage"):
        find_prices(case_with_storage)
