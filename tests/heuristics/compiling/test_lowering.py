"""Compiled code must do what Python does with the same source."""

import numpy as np
import pytest

from ucverify.heuristics.compiling.jit import lean_kernel


def compiled(function):
    kernel = lean_kernel(function)
    kernel._cache.disable()
    return kernel


def index(table, i, j):
    plane = table[i]
    table[j, i, -1] += plane[j, i]
    plane[-1][j] = len(plane) + plane.size + plane.T[i][j]
    return table[np.uint8(1), j][i], len(table[i, j])


@pytest.mark.parametrize("arrange", [np.array, np.asfortranarray, lambda table: table.copy()[::-1, :, 1::2]])
def test_indices_reach_the_same_items_in_any_layout(arrange):
    kernel = compiled(index)
    table = np.random.default_rng(0).integers(1000, size=(3, 4, 7))
    for i, j in [(0, 2), (2, -1), (-3, 1), (-1, -2)]:
        ours = arrange(table)
        theirs = arrange(table)
        assert kernel(ours, i, j) == index(theirs, i, j)
        assert (ours == theirs).all()


def extremes(x, n, flag):
    return min(x, n), max(n, x, 0), min(1.5, x), int(x), int(flag), max(np.uint8(200), np.uint8(n))


def test_min_max_and_int_mix_types_as_python_does():
    kernel = compiled(extremes)
    for arguments in [(-2.7, 3, True), (7.9, 0, True), (0.5, 1, False)]:
        assert kernel(*arguments) == extremes(*arguments)


def digits(start, stop, step):
    number = 0
    for i in range(start, stop, step):
        number = 100 * number + i
    return number


def test_a_range_counts_up_down_or_not_at_all():
    kernel = compiled(digits)
    for arguments in [(1, 5, 1), (9, -4, -3), (2, 11, 4), (3, 3, 1), (5, 2, 1)]:
        assert kernel(*arguments) == digits(*arguments)


def carry(values):
    pair = 0, 1
    total = 0
    for value in values:
        if value % 3 == 0:
            last = value  # set in some passes only
        total += last
        older = pair
        pair = older[1], older[0] + value
        total += older[0] + 1
    return total, pair


def test_a_variable_keeps_its_value_from_one_pass_of_a_loop_to_the_next():
    values = np.arange(3, 9)
    assert compiled(carry)(values) == carry(values)
