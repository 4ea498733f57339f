import numpy as np

from support import OPTIMAL_10, unit
from ucverify import Case, check
from ucverify.report.terminal.picture import show_picture


def picture(result, capsys):
    show_picture(result)
    return capsys.readouterr().out.splitlines()


def test_violations_are_marked_on_their_unit_or_on_the_system(capsys):
    case = Case(name="c", demand=[50, 150, 50], units=[unit("A"), unit("B", min_down=2)])
    result = check(case, {"A": [50, 100, 40], "B": [0, 0, 10]})
    assert picture(result, capsys) == [
        "hour    1",
        "A       ███",
        "B       ··█",
        "system   x",
        "█ on, · off, x violation",
    ]
    result = check(case, {"A": [50, 100, 50], "B": [0, 50, 0]})
    assert picture(result, capsys) == ["hour  1", "A     ███", "B     ·x·", "█ on, · off, x violation"]


def test_units_that_do_the_same_share_a_row_in_a_large_fleet(capsys):
    lines = picture(check("kazarlis100", np.tile(OPTIMAL_10, (10, 1))), capsys)
    assert lines[:2] == ["hour    1     7     13    19", "G1 +19  " + "█" * 24]
    assert lines[-2:] == ["G10 +9  ···········█············", "█ on, · off, +n: n more units alike"]


def test_a_picture_that_is_cut_keeps_the_violations_and_says_what_it_left_out(capsys):
    on = np.triu(np.ones((50, 100)))  # unit n starts in hour n
    units = [unit(f"G{number}", initial_hours=-1) for number in range(1, 51)]
    power = 10 * on
    power[-1, 59] = 5  # below its minimum
    lines = picture(check(Case(name="c", demand=power.sum(axis=0), units=units), (on, power)), capsys)
    assert lines[1] == "G50   " + "·" * 49 + "█" * 10 + "x" + "█" * 36
    assert len(lines) == 42
    assert lines[-1].endswith("10 more rows not shown, first 96 of 100 hours")
