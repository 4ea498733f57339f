"""Seeded fuzzing. Set UCVERIFY_FUZZ to a number of rounds, such as 200, for a long run."""

import io
import operator
import os
import random
import re
import warnings
import zipfile
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from support import OPTIMAL_10, random_case, unit
from ucverify import Case, InputError, Schedule, load_case, load_schedule, save_case, save_schedule
from ucverify.formats.cases.expressions import Expression

ROUNDS = int(os.environ.get("UCVERIFY_FUZZ", "1"))
SAMPLES = Path(__file__).parent / "as-saved"
CASE = load_case("kazarlis10")
HEADERS = {"Pmax [MW]": Fraction(455), "a + b": Fraction(-3), "Price ($/MBtu)": Fraction(5, 2)}
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
SPLINTERS = [
    *(bytes([byte]) for byte in b'\n\r\t ,;|&"[]{}#%=-.:\\\x00\xff'), b"", b"\n\n", b"nan", b"1e999", b"9" * 30,
    b"Hour", b"Unit", b"Total", b"G1", b"Demand", b"Reserve", b"10%", b"Pmax", b"ON", b"1,000", b"0", b"null",
    b"\\\\", b"x = [",
    "²\u0663".encode(), b"claimed_cost,1\n",
]  # fmt: skip


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        parts = re.split(rng.choice([rb"(\n)", rb"([,;\s<>]+)", rb"([,;\s<>]+)", rb"(?s)(.)"]), data)
        at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        move = rng.randrange(7)
        if move < 3:
            parts[at] = rng.choice(SPLINTERS)
        elif move == 3:
            parts[at], parts[other] = parts[other], parts[at]
        elif move == 4:
            del parts[at : at + rng.choice([1, 2, 20, 10**6])]
        elif move == 5:
            del parts[:at]
        else:
            parts[at:at] = parts[other : other + rng.choice([2, 30])]
        data = b"".join(parts)
    return data


def mutated_inside(data, rng):
    source, file = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, mutated(source.read(name), rng) if "sheets/" in name else source.read(name))
    return file.getvalue()


@pytest.fixture(scope="module")
def seeds(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seeds")
    schedule = Schedule.from_arrays(CASE, OPTIMAL_10, OPTIMAL_10 * 50, "5.50")
    for suffix in (".json", ".csv"):
        save_case(random_case(3, ramps=True), folder / f"case{suffix}")
        save_schedule(schedule, folder / f"schedule{suffix}")
    save_case(CASE, folder / "case-pglib.json", to="pglib")
    np.save(folder / "schedule.npy", OPTIMAL_10)
    (folder / "schedule-python.txt").write_text(f"u = {OPTIMAL_10.astype(int).tolist()}")
    (folder / "schedule-printed.txt").write_text(schedule.to_frame().to_string())
    (folder / "schedule-latex.txt").write_text(schedule.to_frame().to_csv(sep="&", lineterminator=" \\\\\n"))
    return sorted([*folder.iterdir(), *SAMPLES.iterdir()], key=lambda path: path.name)


@pytest.mark.parametrize("round_", range(ROUNDS))
def test_any_damage_gives_a_result_or_a_message(tmp_path, seeds, round_):
    rng, refused = random.Random(round_), 0
    for seed in seeds:
        path = tmp_path / seed.name
        for _ in range({".mat": 1, ".xlsx": 6}.get(seed.suffix, 40)):
            mutate = mutated_inside if seed.suffix == ".xlsx" and rng.random() < 0.8 else mutated
            path.write_bytes(mutate(seed.read_bytes(), rng))
            try:
                with warnings.catch_warnings(action="error"):
                    if seed.name.startswith("case"):
                        load_case(path)
                    elif seed.name.startswith("units"):
                        load_case(path, demand=SAMPLES / "demand.csv")
                    elif seed.name.startswith("demand"):
                        load_case(CASE, demand=path)
                    else:
                        load_schedule(path, rng.choice([CASE, CASE, None]))
            except InputError as error:
                refused += 1
                assert len(str(error)) < 4000  # a refusal lists every column
    assert refused > 100


@pytest.mark.parametrize("round_", range(ROUNDS))
def test_a_random_layout_is_read_right_or_refused(tmp_path, round_):
    rng, path, right = random.Random(round_), tmp_path / "schedule.txt", 0
    for _ in range(400):
        count, hours = rng.randint(1, 7), rng.randint(1, 7)
        case = Case(name="c", demand=[500] * hours, units=[unit(f"G{n + 1}") for n in range(count)])
        levels = rng.choice([[0, 1], [0, 20, 35.5, 110, 1200]])
        values = np.array([[rng.choice(levels) for _ in range(hours)] for _ in range(count)], dtype=float)
        path.write_text(laid_out(values, rng), encoding="utf-8")
        with suppress(InputError):
            on, power = load_schedule(path, case).arrays(case)
            assert np.array_equal(power if on is None else on, values), path.read_text()
            right += 1
    assert right > 320


@pytest.mark.parametrize("round_", range(ROUNDS))
def test_an_expression_gives_what_exact_arithmetic_does(round_):
    rng, compared = random.Random(round_), 0
    for _ in range(1000):
        with suppress(ZeroDivisionError):
            text, exact, _ = random_expression(rng, depth=4)
            (value,) = Expression.parse(text).evaluate(lambda header: np.array([float(HEADERS[header])]), 1)
            assert value == pytest.approx(float(exact), rel=1e-6, abs=1e-6), text
            compared += 1
    assert compared > 900


def random_expression(rng, depth):
    """Its text, with only the brackets that it needs; its exact value; and how tightly it binds."""
    if depth == 0 or rng.random() < 0.2:
        numbers = [(text, Fraction(text)) for text in ("7", "0.5", ".25", "2e1", "3.")]
        return *rng.choice([*numbers, *((f"[{header}]", value) for header, value in HEADERS.items())]), 3

    def operand(least_binding):
        text, value, binding = random_expression(rng, depth - 1)
        return text if binding >= least_binding else f"({text})", value

    sign = rng.choice([*OPERATIONS, "negative"])
    if sign == "negative":
        text, value = operand(3)
        return f"-{text}", -value, 3
    binding = 1 if sign in "+-" else 2
    (left, one), (right, other) = operand(binding), operand(binding + 1)
    return rng.choice(["", " "]).join((left, sign, right)), OPERATIONS[sign](one, other), binding


@pytest.mark.parametrize("round_", range(ROUNDS))
def test_any_expression_gives_a_case_or_a_message(round_):
    rng, accepted = random.Random(round_), 0
    table = {"Pmin": [10, 20], "Pmax [MW]": [90, 80], "Marginal cost": [5, 0], "Fuel": ["coal", "gas"]}
    values = [
        "[Pmin]",
        "[Pmax [MW]]",
        "[Marginal cost]",
        "[Fuel]",
        "[linear]",
        "[p_min]",
        "[demand]",
        "1",
        "0",
        "1e999",
    ]
    splinters = [*"+-*/()[].,=^ \n\x00²", "**", "none", "__import__('os')", "(" * 900, "9" * 400, "[]"]
    for _ in range(400):
        parts = [part for _ in range(rng.randint(1, 3)) for part in (rng.choice("+-*/"), rng.choice(values))][1:]
        if rng.random() < 0.5:
            parts.insert(rng.randint(0, len(parts)), rng.choice(splinters))
        name = rng.choice(
            ["linear", "p_min", "p_max", "ramp", "min_up", "initial_hours", "name", "demand", "b", "mw_1"]
        )
        with suppress(InputError), warnings.catch_warnings(action="error"):
            load_case(table, demand=[50, 60], fields={name: "".join(parts)})
            accepted += 1
    assert 20 < accepted < 200


def laid_out(values, rng):
    count, hours = values.shape
    units, times = list(range(count)), list(range(hours))
    unit_form, hour_form = rng.choice(["", "G{}", "Unit {}", "{}"]), rng.choice(["", "{}", "Hour {}", "{}:00"])
    if len(unit_form) > 2 or (unit_form and count > 3):
        rng.shuffle(units)
    if len(hour_form) > 2 or (hour_form and hours > 3):
        rng.shuffle(times)
    separator = rng.choice([",", ";", "\t", " ", " | "])
    mark, first = rng.choice(".," if separator in ";\t" else "."), rng.randrange(2)
    rows = [[f"{values[g, t]:g}".replace(".", mark) for g in units] for t in times]
    header = [unit_form.format(g + 1) for g in units]
    if unit_form and rng.random() < 0.3:
        rows, header = [[*row, "500"] for row in rows], [*header, "Demand"]
    if hour_form:
        rows = [[hour_form.format(t + first), *row] for t, row in zip(times, rows, strict=True)]
        header = [rng.choice(["", "Hour"]), *header]
    rows = [header] * bool(unit_form) + rows
    rows = list(zip(*rows, strict=True)) if rng.random() < 0.5 else rows
    return (
        rng.choice(["", "The best schedule of all that we found in thirty runs\n", "Results\n\n"])
        + "\n".join(map(separator.join, rows))
        + "\n"
    )
