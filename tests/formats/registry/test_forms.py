"""A format may come as a folder or an object, hold a case with its schedule, and leave a constraint out."""

import json
import sys
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from types import SimpleNamespace

import pytest

from support import unit
from support.toy_format import TOY, ToyDocument
from ucverify import Case, InputError, Schedule, check, load_case, load_schedule, save_case
from ucverify.formats import registry
from ucverify.formats.registry.entry import FolderContainer, Form, ObjectContainer, WrittenFolder
from ucverify.formats.tools.claims import claim_of
from ucverify.formats.tools.names import UniqueNames

CASE = Case(name="plain", demand=[50, 60], units=[unit("A")])
SOLVED = {"demand": [50, 60], "units": ["A"], "power": {"A": [50, 60]}}
Model = type("Model", (SimpleNamespace,), {"__module__": "toytool.models"})


class Solved(ToyDocument):
    @property
    def holds_schedule(self):
        return "power" in self.data

    def case(self, default_name, log):
        log.note("it is a toy")
        if "outages" in self.data:
            log.leave_out("outages", "outages", "2 toy outages")
        return super().case(default_name, log)


def as_folder(case):
    return WrittenFolder({"toy.txt": TOY.case_writer.write(case).content, f"{case.name}.txt": b"x"})


@pytest.fixture(autouse=True)
def toy(monkeypatch):
    forms = (
        Form(
            FolderContainer, lambda folder: "toy.txt" in folder.names, lambda f, _: Solved(f.read("toy.txt").decode())
        ),
        Form(ObjectContainer, lambda held: held.is_a("toytool", "Model"), lambda held, _: Solved(held.value.text)),
    )
    writer = replace(TOY.case_writer, write_folder=as_folder)
    monkeypatch.setattr(registry, "_entries", list(registry._entries))
    registry.register(replace(TOY, read=lambda file, _: Solved(file.text), other_forms=forms, case_writer=writer))


def test_a_folder_is_written_whole_and_replaces_nothing(tmp_path):
    save_case(CASE, tmp_path / "plain", to="toy")
    assert load_case(tmp_path / "plain") == CASE
    with pytest.raises(InputError, match="a folder replaces nothing"):
        save_case(CASE, tmp_path / "plain", to="toy", overwrite=True)
    with pytest.raises(InputError, match="cannot be written"):
        save_case(replace(CASE, name="no/such"), tmp_path / "other", to="toy")
    assert [path.name for path in tmp_path.iterdir()] == ["plain"]
    with pytest.raises(InputError, match="is a folder, not a file"):
        load_case(tmp_path)
    with pytest.raises(InputError, match="sheet does not apply"):
        load_case(tmp_path / "plain", sheet="A")


def test_an_object_is_a_case_a_schedule_or_both():
    model = type("Mine", (Model,), {})(text=json.dumps(SOLVED))
    assert load_case(model).fingerprint == CASE.fingerprint
    assert check(model).case.notes == ("it is a toy",)
    assert load_schedule(model) == Schedule(power=SOLVED["power"])
    assert check(model).cost.total == check(CASE, model).cost.total == 1100
    assert [violation.constraint for violation in check(model, claimed_cost=1000).violations] == ["claimed_cost"]


def test_one_file_is_read_once_and_its_notes_and_omissions_are_told(run, monkeypatch):
    def piped(options):
        text = "TOY" + json.dumps(SOLVED | {"outages": 2})
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=BytesIO(text.encode())))
        return run(f"check - {options}")

    assert "outages: ucverify cannot check 2 toy outages; use --ignore outages" in piped("").stderr
    result = json.loads(piped("--ignore outages --reserve 10MW --claimed-cost 1,100.00 --json").stdout)
    assert (result["feasible"], result["violations"], result["not_checked"]) == (True, [], ["2 toy outages"])
    assert result["case"] == "case (outages not checked, reserve 10 MW)"
    assert "Note: it is a toy." in result["case_reading"]


@pytest.mark.parametrize("name", ["c.json", "c.csv"])
def test_a_case_alone_asks_for_its_schedule(tmp_path, name):
    save_case(CASE, tmp_path / name)
    for source in (tmp_path / name, CASE, "kazarlis10"):
        with pytest.raises(InputError, match=r"give the schedule too, as in check\(case, schedule\)"):
            check(source)


def test_names_are_made_unique():
    names = UniqueNames()
    assert [names.take(name, "load") for name in ("a", "a", "a", "b.spill")][:3] == ["a", "a (load)", "a (load 2)"]
    assert names.take_for_store("b") == "b (storage)"


def test_an_objective_is_claimed_to_the_cent():
    assert claim_of(1100.004999, CASE) == claim_of(1100.004999, None) == Decimal("1100.00")
    assert str(claim_of(-1e-9, CASE)) == "0.00"
