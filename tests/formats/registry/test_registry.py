"""A format is one entry: everything else derives from it."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from support import ROOT, unit
from support.toy_format import TOY
from ucverify import Case, InputError, Schedule, load_case, load_schedule, save_case, save_schedule
from ucverify.features import Feature
from ucverify.formats import registry
from ucverify.formats.registry.entry import ForeignFormat, JsonContainer

CASE = Case(name="plain", demand=[50, 60], units=[unit("A"), unit("B")])
SCHEDULE = Schedule(power={"A": [20, 25], "B": [30, 35]})
WITH_TOY = f"""
import sys
sys.path.append({str(ROOT / "tests")!r})
from support.toy_format import TOY
from ucverify.formats.registry import register
register(TOY)
from ucverify.cli.app import main
main()
"""


@pytest.fixture(autouse=True)
def toy(monkeypatch):
    monkeypatch.setattr(registry, "_entries", list(registry._entries))
    registry.register(TOY)


def run(*arguments):
    command = [sys.executable, "-c", WITH_TOY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def test_a_new_format_is_saved_by_its_extension_and_loaded_by_its_content(tmp_path):
    save_case(CASE, tmp_path / "plain.toy")
    assert (tmp_path / "plain.toy").read_text() == 'TOY {"demand": [50.0, 60.0], "units": ["A", "B"]}'
    assert load_case(tmp_path / "plain.toy") == CASE
    save_schedule(SCHEDULE, tmp_path / "plan.dat", to="toy")
    assert load_schedule(tmp_path / "plan.dat", CASE) == SCHEDULE


def test_one_file_may_hold_a_case_and_its_schedule(tmp_path):
    path = tmp_path / "plain.toy"
    path.write_text(
        "TOY " + json.dumps({"demand": [50, 60], "units": ["A", "B"], "power": {"A": [20, 25], "B": [30, 35]}})
    )
    assert load_case(path) == CASE
    assert load_schedule(path, path) == SCHEDULE
    assert load_case(path, reserve="10%").reserve_fraction == 0.1


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("s.csv", b"TOY {}", r"is named \.csv, but holds Toy; .* rename it to end in \.toy"),
        ("s.toy", b"1,2\n3,4\n", r"is named \.toy, but holds plain text"),
        ("s.dat", bytes(range(256)), "is not JSON, plain text, XLSX, MAT, NPY, NPZ.* or Toy"),
    ],
)
def test_messages_about_files_know_it(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_schedule(tmp_path / name)


def test_messages_about_saving_know_it(tmp_path):
    with pytest.raises(InputError, match=r"must be \.json, \.csv, \.xlsx.* or \.toy"):
        save_case(CASE, tmp_path / "c.doc")
    with pytest.raises(InputError, match=r"'pglib'.* or 'toy', not 'doc'"):
        save_case(CASE, tmp_path / "c.doc", to="doc")
    with pytest.raises(InputError, match="could not be read back"):
        save_case(CASE, tmp_path / "c.toy", to="csv")


def test_its_writer_gets_no_feature_that_it_does_not_list(tmp_path):
    with pytest.raises(InputError, match="reserve: the toy format does not support reserve"):
        save_case(replace(CASE, reserve_fraction=0.1), tmp_path / "c.toy")
    assert not list(tmp_path.iterdir())


def test_convert_offers_it(tmp_path):
    shown = " ".join(run("convert", "--help").stdout.split())
    assert re.search(r"json\|csv\|xlsx\|pglib\|.*toy", shown)
    assert "or .toy file" in shown
    save_case(CASE, tmp_path / "plain.json")
    assert run("convert", tmp_path / "plain.json", "-", "--to", "toy").stdout.startswith('TOY {"demand"')


def test_a_format_may_be_known_only_by_name(tmp_path):
    registry.register(ForeignFormat("a recipe; cook it", JsonContainer, lambda file: "eggs" in file.data))
    (tmp_path / "c.json").write_text('{"eggs": 2}')
    with pytest.raises(InputError, match=r"c\.json: is a recipe; cook it"):
        load_case(tmp_path / "c.json")


def test_a_name_is_taken_once():
    with pytest.raises(ValueError, match="already a format named 'toy'"):
        registry.register(TOY)


@pytest.mark.parametrize("name", ["json", "csv", "xlsx", "pglib"])
def test_every_writer_refuses_a_future_feature_by_name(tmp_path, monkeypatch, name):
    monkeypatch.setattr(Case, "features", {Feature.RESERVE: "reserve", "hydrogen": "store S1"})
    with pytest.raises(InputError, match=r"store S1: .* does not support hydrogen"):
        save_case(CASE, tmp_path / "c", to=name)


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_so_does_the_export_of_the_model(tmp_path, monkeypatch, name):
    from ucverify.formats.milp import save_model

    monkeypatch.setattr(Case, "features", {"hydrogen": "store S1"})
    with pytest.raises(InputError, match=r"store S1: .* does not support hydrogen"):
        save_model(CASE, tmp_path / name)


def test_listing_the_formats_needs_no_heavy_library():
    code = "import sys, ucverify.cli.commands.convert; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "ucverify.formats.registry" in modules
    assert not {"numpy", "pydantic"} & set(modules)
