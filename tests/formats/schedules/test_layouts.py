"""Schedules as people save them. Each text is built here from known arrays, which the reader must give back."""
# ruff: noqa: E501 (one sample to a line)

import json
import re

import numpy as np
import pandas as pd
import pytest

from support import OPTIMAL_10
from support.schedule_tables import (
    CASE,
    DEMAND,
    FRAME,
    HOURS,
    MW,
    NAMES,
    ON,
    PLANTS,
    SAMPLES,
    across,
    beside,
    changed,
    down,
    long,
    matlab_display,
    quoted,
    read,
    text,
)
from ucverify import InputError, check, load_schedule

UNITS = [f"Unit {n}" for n in range(1, 11)]
MEGAWATTS = {
    "tabs": text(down(), "\t"),
    "spaces": text(down(), "   "),
    "old mac line ends": text(down(), ",", "\r"),
    "doubled line ends": text(down(), ",", "\r\r\n"),
    "double spaced": text(down(), ",", "\n\n"),
    "padded cells": text(down(), " ,  "),
    "tabs for alignment": text(down(), "\t").replace("\t0", "\t\t0"),
    "trailing separator": text(down(), ";", ";\n"),
    "all quoted": quoted(down()),
    "excel's hint": "sep=;\n" + text(down(), ";"),
    "across": text(across()),
    "bare": text(MW),
    "bare down": text(MW.T, " "),
    "index only": text(down()[1:]),
    "header only": text(row[1:] for row in down()),
    "numbers both ways": text(down(names=range(1, 11))),
    "numbers both ways, across": text(across(names=range(1, 11), corner="")),
    "zero in the corner": text(down(names=range(1, 11), corner=0), " "),
    "numbers in reverse": text(down(MW[::-1], range(10, 0, -1), corner="")),
    "units from zero": text(down(names=[f"G{n}" for n in range(10)], hours=range(24))),
    "other names": text(down(names=PLANTS)),
    "other names across": text(across(names=PLANTS, corner="Plant")),
    "letters": text(down(names="ABCDEFGHIJ")),
    "letters across": text(across(names="ABCDEFGHIJ", corner="")),
    "number signs": text(across(names=[f"#{n}" for n in range(1, 11)])),
    "rows in JSON": json.dumps(dict(zip(NAMES[::-1], MW[::-1].tolist(), strict=True))),
    "sorted as text": text([down()[0], *sorted(down()[1:], key=lambda row: str(row[0]))]),
    "hours in reverse": text([down()[0], *down()[:0:-1]]),
    "units sorted as text": text([across(names=UNITS)[0], *sorted(across(names=UNITS)[1:])]),
    "lower case and measures": text(down(MW[::-1], [f"g{n:02} (MW)" for n in range(10, 0, -1)])),
    "solver's names": text(down(MW[::-1], [f"p[{name}]" for name in NAMES[::-1]])),
    "one name misspelt": text(down(MW[::-1], ["G1O", *NAMES[-2::-1]])),
    "clock": text(down(hours=[f"{h:02}:00" for h in range(24)], corner="Time")),
    "hour ending": text(down(hours=[f"{h % 24}:00" for h in HOURS])),
    "intervals": text(down(hours=[f"{h - 1:02}:00-{h:02}:00" for h in HOURS])),
    "short intervals": text(down(hours=[f"{h - 1}\u2013{h}" for h in HOURS])),
    "am and pm": text(down(hours=[f"{h % 12 or 12} {'AP'[h // 12]}M" for h in range(24)])),
    "dates": text(down(hours=[f"01/02/2024 {h}:00" for h in range(24)])),
    "time stamps, shuffled": FRAME.set_index(pd.date_range("2024-03-31", periods=24, freq="h", tz="Europe/Berlin"))
    .sample(frac=1, random_state=0)
    .to_csv(),
    "date and hour": text([["Date", *down()[0]], *(["2024-01-01", *row] for row in down()[1:])]),
    "hour last, shuffled": FRAME.assign(hour=HOURS).sample(frac=1, random_state=1).reset_index(drop=True).to_csv(),
    "index and names": pd.DataFrame(MW[::-1], index=pd.Index(UNITS[::-1], name="name")).reset_index().to_csv(),
    "pandas, no labels": pd.DataFrame(MW).to_csv(),
    "pandas printed": FRAME[NAMES[::-1]].to_string(),
    "pandas printed, named index": FRAME.rename_axis("hour").to_string(),
    "pandas printed, no labels": pd.DataFrame(MW).to_string(),
    "pandas wrapped": pd.DataFrame(MW, index=NAMES).to_string(line_width=80),
    "R": text([[f'"{name}"' for name in NAMES], *([f'"{row[0]}"', *row[1:]] for row in down()[1:])], " "),
    "savetxt": "# made by my solver, seed 3\n# "
    + text([NAMES[::-1], *([f"{v:.18e}" for v in r] for r in MW[::-1].T)], " "),
    "three decimals": text(down(cell="{:.3f}".format), "\t"),
    "three decimal commas": text(down(cell="{},000".format), "\t"),
    "decimal commas and spaces": text(down(cell="{},0".format), " "),
    "decimal commas, quoted": quoted(down(cell="{},0".format)),
    "MW and spaces": text(down(cell="{} MW".format), "  "),
    "blank for off": text(down(cell=lambda v: v or "")),
    "blank for off, across": text(across(np.vstack([MW]), cell=lambda v: v or ""), "\t"),
    "OFF for off": text(down(cell=lambda v: v or "OFF")),
    "offset": ",,\n,Results,\n" + text(["", "", *row] for row in down()),
    "gap after the labels": text([row[0], "", *row[1:]] for row in across(MW[::-1], NAMES[::-1])),
    "settings above": "Solver,BCSO\nSeed,42\nCost,563937.69\n" + text(down()),
    "settings above a bare table": "Seed,42\n" + text(MW) + "Total cost,563937.69\n",
    "settings beside": text(beside(down(), [["seed", 3], ["runs", 30]] + [["", ""]] * 23)),
    "measures row": text([down()[0], ["(h)"] + ["(MW)"] * 10, *down()[1:]]),
    "spanning header": text(
        [["Hour", "Output of unit (MW)", *[""] * 9, "Load"], ["", *range(1, 11), ""]]
        + [[*row, mw] for row, mw in zip(down()[1:], DEMAND, strict=True)]
    ),
    "demand before the units": text(
        [r[0], d, *r[1:]] for r, d in zip(down(names=PLANTS), ["Load", *DEMAND], strict=True)
    ),
    "totals both ways": pd.concat([FRAME, FRAME.sum().to_frame("Total").T])
    .assign(Sum=lambda f: f.sum(axis=1))
    .to_csv(),
    "bare with demand": text(np.column_stack([HOURS, MW.T, DEMAND])),
    "bare with totals": text(np.vstack([MW.T, MW.sum(axis=1)])),
    "bare with its cost": text(MW, " ") + "563937.69\n",
    "initial hour": text([down()[0], [0, 455, 245, *[0] * 8], *down()[1:]]),
    "notes column": text([*row, note] for row, note in zip(down(), ["Notes", "G3 warms up", *[""] * 23], strict=True)),
    "page break": text([*down()[:13], [], *down()[:1], *down()[13:]]),
    "empty row halfway": text([*down()[:13], [], *down()[13:]]),
    "sections": text([*across()[:3], ["Peaking units"], *across()[3:]]),
    "halves side by side": text(beside(down()[:13], down()[:1] + down()[13:])),
    "halves stacked": text(row[:13] for row in across()) + "\n" + text([row[0], *row[13:]] for row in across()),
    "pasted from a PDF": "Table 5. Best schedule for the 10 unit system\n"
    + text([["Hour", *UNITS[::-1], "Fuel cost ($)"], *([*r, "13,683.13"] for r in down(MW[::-1])[1:])], " "),
    "pasted, across": text(across(names=UNITS, corner="Hour", cell=lambda v: v or "\u2013"), " "),
    "markdown": text(
        (["", *row, ""] for row in [down(names=[f"**{n}**" for n in NAMES])[0], [":--:"] * 11, *down()[1:]]), " | "
    ),
    "box drawing": "┌──┬──┐\n" + text((["", *row, ""] for row in down()), " │ ") + "└──┴──┘\n",
    "latex": "\\begin{table}[t]\n\\caption{Best of 30 runs}\\label{tab:5}\n\\begin{tabular}{l*{10}{r}}\n\\toprule\n"
    + " & \\multicolumn{10}{c}{Output (MW)} \\\\ \\cmidrule(lr){2-11}\n"
    + text(
        down(MW[::-1], [f"$P_{{{n}}}$" for n in range(10, 0, -1)], cell=lambda v: v or "--"), " & ", " \\\\ \\hline\n"
    )
    + "% 25 & 1 & 1\n\\bottomrule\n\\end{tabular}\n\\end{table}\n",
    "matlab literal": "P = [" + text(MW, " ", ";\n")[:-2] + "];\n",
    "mat2str": "[" + text(MW.T, " ", ";")[:-1] + "]",
    "matlab display": matlab_display(MW, str, ">> P\n\nP =\n\n"),
    "matlab display with a factor": matlab_display(
        MW, lambda v: f"{v / 1000:.4f}" if v else 0, "P =\n\n   1.0e+03 *\n\n"
    ),
    "numpy printed": str(MW.astype(float)),
    "numpy repr": repr(MW.astype(np.float32)),
    "list of lists": str(MW.tolist()),
    "long": text(long(("Generator", "Period", "Output (MW)"), lambda g, t: (UNITS[g], f"Hour {t + 1}", MW[g, t]))),
    "long, spaces": text(long(("unit", "hour", "power"), lambda g, t: (UNITS[g], t + 1, MW[g, t])), " "),
    "long, no header": text(long((), lambda g, t: (g + 1, t + 1, MW[g, t]))),
    "long, GAMS": quoted(long(("i", "k", "Val"), lambda g, t: (f"g{g + 1}", f"t{t + 1}", MW[g, t]))),
    "long, zeros left out": text(row for row in long(("t", "g", "p"), lambda g, t: (t, NAMES[g], MW[g, t])) if row[2]),
    "long, melted": FRAME.assign(Demand=DEMAND).rename_axis("snapshot").reset_index().melt("snapshot").to_csv(),
    "long with extras": text(
        long(("id", "hour", "unit", "MW", "cost"), lambda g, t: (t * 10 + g, t, g, MW[g, t], 9.5))
    ),
}
STATUSES = {
    "digits": text(ON, " "),
    "solver noise": text(down(ON, cell=lambda v: "0.9999999999" if v else "-0.0")),
    "words": text(down(ON, cell=["Off", "On"].__getitem__)),
    "booleans": pd.DataFrame(OPTIMAL_10).to_csv(),
    "ticks": text(across(ON, cell=["", "✓"].__getitem__)),
    "ones and dashes": text(across(ON, cell=["-", "1"].__getitem__), "\t"),
    "bits for each hour": text(ON.T, ""),
    "labelled bits": text([f"{name}:", "".join(map(str, row))] for name, row in zip(NAMES[::-1], ON[::-1], strict=True)).replace(",", " "),
    "bits under a header": "Unit,Hours 1-24\n" + text([n + 1, "".join(map(str, row))] for n, row in enumerate(ON)),
    "matlab logical": "u =\n\n  10\xd724 logical array\n\n" + text(ON, "   "),
    "long": text(long(("unit", "t", "u"), lambda g, t: (NAMES[g], t, ["OFF", "ON"][ON[g, t]]))),
}  # fmt: skip
BOTH = {
    "untitled, but in agreement": text(down(ON)) + text(down()),
    "long": text(long()),
    "long, symbols": text(long(("t", "g", "u", "p"))),
    "long, no header": text(long(())),
    "suffixes": text(beside(down(ON, [f"{n}_on" for n in NAMES]), [r[1:] for r in down(names=[f"{n}_MW" for n in NAMES])], 0)),
    "u and p": text(beside(down(ON, [f"U{n}" for n in range(1, 11)]), [r[1:] for r in down(names=[f"P{n}" for n in range(1, 11)])], 0)),
    "groups": pd.concat({"Status": (FRAME > 0) * 1, "Power": FRAME}, axis=1).to_csv(),
    "titled": "Commitment\n" + text(down(ON)) + "\nDispatch (MW)\n" + text(down()),
}  # fmt: skip


@pytest.mark.parametrize("name", MEGAWATTS)
def test_megawatts(tmp_path, name):
    on, power = read(tmp_path, MEGAWATTS[name]).arrays(CASE)
    assert on is None
    np.testing.assert_array_equal(power, MW)


@pytest.mark.parametrize("name", STATUSES)
def test_statuses(tmp_path, name):
    on, power = read(tmp_path, STATUSES[name]).arrays(CASE)
    assert power is None
    np.testing.assert_array_equal(on, ON)


@pytest.mark.parametrize("name", BOTH)
def test_status_and_megawatts(tmp_path, name):
    on, power = read(tmp_path, BOTH[name]).arrays(CASE)
    np.testing.assert_array_equal(on, ON)
    np.testing.assert_array_equal(power, MW)


REFUSED = {
    "a word": (text(changed(down(), 3, 2, "37O")), "row 4, column 3: '37O' is not a number"),
    "a footnote": (text(changed(down(), 3, 2, "370¹")), "row 4, column 3"),
    "nan": (text(changed(down(), 3, 2, "NaN")), "row 4, column 3: 'NaN'"),
    "a hole": (text(changed(down(), 3, 2, "")), "row 4, column 3: an empty cell stands for unit G2 in hour 3"),
    "kilowatts": (text(down(names=[f"{name} (kW)" for name in NAMES])), "in kw"),
    "half a status": (text(changed(down(ON), 3, 2, 0.51)), "row 4, column 3: '0.51' is not a status"),
    "ON among MW": (text(changed(down(), 3, 2, "ON")), "'ON' stands among megawatts"),
    "cut in a row": (text(down())[:-9], "G7 in hour 24"),
    "cut in a row of spaces": (text(MW, " ")[:-9], "row 10, column 21: the row ends too early"),
    "cut between rows": (text(down()[:-1]), "has 23 hours, but kazarlis10 has 24"),
    "a bare table cut": (text(MW.T[:-1]), "has 23 hours"),
    "a bare table too long": (text(np.vstack([MW.T, MW.T[:1]])), "has 25 hours"),
    "another size": (text(MW[:9, :20]), "9 rows and 20 columns of values"),
    "a short bit string": (text(ON, "")[:-2], "row 10, column 24: the row ends too early"),
    "an hour twice": (text(changed(down(), 7, 0, 6)), "the hour '6' appears twice"),
    "an hour twice, no header": (text(changed(down(), 7, 0, 6)[1:]), "the hour '6' appears twice"),
    "an hour skipped": (text(down(hours=[*range(1, 7), *range(8, 26)])), "missing between '6' and '8'"),
    "half hours": (text(down(hours=[f"{h // 2}:{h % 2 * 3}0" for h in range(24)])), "less than an hour"),
    "a 25th hour": (text([*down(hours=range(24)), [24, *MW[:, 0]]]).replace("0,455,245,0", "0,455,0,245", 1), "25 hours"),
    "a unit twice": (text(changed(down(), 0, 3, "G2")), "the unit 'G2' appears twice"),
    "another name twice": (text(changed(down(names=PLANTS), 0, 3, "Birch")), "'Birch' appears twice"),
    "a unit missing": (text(row[:-1] for row in down()), "no values for G10"),
    "a unit too many": (text([*row, extra] for row, extra in zip(down(), ["G11", *[0] * 24], strict=True)), "G11"),
    "shifted names": (text(down(names=[f"G{n}" for n in range(2, 12)])), "G11"),
    "nine units and a column": (text(down(names=[*UNITS[:9], "Rest"])), "has 9 units"),
    "two unknown names, shuffled": (text(down(names=["X", "Y", *NAMES[7::-1]])), "not in the case's order"),
    "24 units by 10 hours": (text(down(names=[f"Hour {n}" for n in range(1, 11)], hours=[f"Unit {n}" for n in HOURS])), "10 hours|24 units"),
    "two stacked": (text(MW) + "\n" + text(MW), "A1:X10, A12:X21; pick one, as in .*cell_range='A1:X10'"),
    "two untitled": (text(down(1 - ON)) + text(down()), "A1:K25, A26:K50; .*Commitment and Power"),
    "one of two is damaged": ("Status\n" + text(down(ON)) + "Power\n" + text(down()[:-1]), "23 hours.*mend it"),
    "one of two runs is damaged": (text(down()) + text(down()[:-1]), "23 hours.*to read only A1:K25"),
    "two variables": (f"a = {MW.tolist()}\nb = {MW.tolist()}", "variable a, variable b; pick one, as in .*variable='a'"),
    "thousands or decimals": (text(changed(down(), 1, 1, "1.316"), ";"), "'1.316' could have .*decimal='point'"),
    "elided": (np.array2string(MW, threshold=10), "save it in full"),
    "open bracket": (str(MW.tolist())[:-9], "never closed"),
    "long, a pair twice": (text([*long(), long()[5]]), "row 242, column 2: 'G5' is listed twice for the hour '1'"),
    "long, cut": (text(long()[:-2]), "no row for unit G9 in hour 24"),
    "long, two runs": (text(long(("hour", "unit", "a", "b"), lambda g, t: (t, g, MW[g, t], 7))), "a, b.*variable="),
    "prose": ("Dear Sir,\nplease find the schedule attached.\n", "holds no table"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_file_the_place_and_the_cause(tmp_path, name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=re.escape(str(tmp_path)) + ".*(" + message + ")"):
        read(tmp_path, content)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("schedule-*")), ids=lambda path: path.name)
def test_samples_are_the_optimum(path):
    result = check(CASE, path, reference=False)
    assert result.feasible
    assert result.cost.total == pytest.approx(563_937.69, abs=1 if "no-header" in path.name else 0.005)


def test_a_claim_in_a_table_keeps_its_digits(tmp_path):
    assert str(read(tmp_path, text([*down(), ["Claimed cost", "563937,70"]], ";")).claimed_cost) == "563937.70"


def test_a_code_page_is_found_among_other_text(tmp_path):
    table = text(down(cell=lambda v: v or "\u2013"))
    for content in (f"最优解\n{table}".encode("gbk"), b"R\xe9sultat\n" + table.encode()):
        np.testing.assert_array_equal(read(tmp_path, content).arrays(CASE)[1], MW)


def test_two_tables_on_a_sheet_are_named_and_can_be_picked():
    path = SAMPLES / "ambiguous-two-tables.xlsx"
    with pytest.raises(InputError, match=r"A2:K26.*M2:W26.*cell_range="):
        load_schedule(path, CASE)
    np.testing.assert_array_equal(load_schedule(path, CASE, cell_range="A2:K26").arrays(CASE)[0], ON)
    assert load_schedule(path, CASE, cell_range="Sheet1!m2:w26").arrays(CASE)[0].all()


def test_the_reading_says_what_was_done(tmp_path):
    assert read(tmp_path, FRAME.assign(Demand=DEMAND).to_csv()).reading == (
        "24 hours down, 10 units across, MW; ignored: Demand"
    )
    assert "units by position" in read(tmp_path, MEGAWATTS["other names"]).reading
    assert (
        f"{(MW == 0).sum()} empty or missing values taken as off" in read(tmp_path, MEGAWATTS["blank for off"]).reading
    )
    assert "ignored: M1:N2" in read(tmp_path, MEGAWATTS["settings beside"]).reading
