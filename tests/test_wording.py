from ucverify.wording import counted, printable


def test_only_one_is_singular():
    assert [counted(count, "unit") for count in (0, 1, 2, 1000)] == ["0 units", "1 unit", "2 units", "1,000 units"]


def test_what_could_steer_a_terminal_is_spelt_out_and_the_rest_is_kept():
    assert printable("机组 é\\\x1b[2J\n\u202e\udcff") == r"机组 é\\x1b[2J\n\u202e\udcff"
