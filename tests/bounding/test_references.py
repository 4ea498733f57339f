import json
from dataclasses import replace

import pytest

from support import OPTIMAL_10, ROOT, unit
from ucverify import Case, InputError, bound, check, load_case, load_schedule
from ucverify.bounding.cache import file_name, find_reference
from ucverify.bounding.references import load_reference
from ucverify.cases import NAMES, TCOLD
from ucverify.formats.documents.reference_json import write_reference

CASE = load_case("kazarlis10")
SMALL = Case(name="small", demand=[50, 60], units=[unit()])
OPTIMA = (563_937.69, 1_123_297.43, 2_242_575.50, 3_359_955.01, 4_480_324.00, 5_597_770.34, 55_946_150.35)


@pytest.mark.parametrize(("name", "optimum"), list(zip(NAMES, OPTIMA, strict=True)))
def test_bundled_references_hold_the_independently_proved_optima(name, optimum):
    known, other = find_reference(load_case(name)), find_reference(load_case(name + TCOLD))
    assert [known.lower_bound, known.upper_bound] == pytest.approx([optimum] * 2, abs=0.01)
    assert known.floor < optimum < other.lower_bound == pytest.approx(other.upper_bound, abs=0.01)


def test_a_reference_of_format_1_still_opens():
    known = load_reference(CASE, ROOT / "tests" / "data" / "reference-1.json")
    assert round(known.lower_bound, 2) == 563_937.69


def test_a_renamed_copy_shares_the_reference_and_an_edited_one_does_not():
    names = [u.name for u in reversed(CASE.units)]
    renamed = replace(CASE, name="mine", units=[replace(u, name=n) for u, n in zip(CASE.units, names, strict=True)])
    assert find_reference(renamed).schedule.commitment["G10"].all()
    assert find_reference(replace(CASE, demand=(700.001, *CASE.demand[1:]))) is None


def test_a_written_reference_is_a_schedule_and_serves_only_its_case(tmp_path):
    path = tmp_path / "ref.json"
    bound(CASE).save(path)
    assert check(CASE, load_schedule(path), reference=path).violations == ()
    with pytest.raises(InputError, match=r"ref\.json: this reference is for another case"):
        check(replace(CASE, reserve_fraction=0.05), OPTIMAL_10, reference=path)
    with pytest.raises(InputError, match="already exists"):
        bound(CASE).save(path)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda file: file["reference"].update(lower_bound=563_000), "was changed"),
        (lambda file: file["reference"].update(rests_on="prices"), "prices do not agree"),
        (lambda file: file["reference"].update(rests_on="luck"), "rests_on: must be 'highs' or 'prices'"),
        (lambda file: file["reference"].update(format="ucverify-reference/2"), "reference/2"),
        (lambda file: file["reference"]["prices"]["reserve"].pop(), "prices"),
        (lambda file: file["power"]["G1"].__setitem__(0, 400), "fails the check"),
        (lambda file: file.update(claimed_cost=563_000), "fails the check"),
        (lambda file: file.pop("power"), "power"),
        (lambda file: file.pop("reference"), "without a bound"),
    ],
)
def test_a_damaged_reference_is_refused(tmp_path, damage, words):
    file = json.loads((ROOT / "tests" / "data" / "reference-1.json").read_text())
    damage(file)
    (tmp_path / "ref.json").write_text(json.dumps(file))
    with pytest.raises(InputError, match=words):
        load_reference(CASE, tmp_path / "ref.json")


def test_a_bound_above_its_own_schedule_is_refused(tmp_path):
    write_reference(replace(find_reference(CASE).reference, lower_bound=563_948.84), tmp_path / "ref.json")
    with pytest.raises(InputError, match="is false"):
        load_reference(CASE, tmp_path / "ref.json")


def test_the_cache_answers_only_when_whole_and_tight_enough(reference_cache):
    assert "stored" not in bound(SMALL).reason
    assert "stored" in bound(SMALL).reason
    loose = replace(find_reference(SMALL).reference, lower_bound=1090, rests_on="highs", prices=None)
    write_reference(loose, reference_cache / "references" / file_name(SMALL), overwrite=True)
    assert bound(SMALL, gap=0.01).lower_bound == 1090
    assert bound(SMALL, gap=0).lower_bound == pytest.approx(1100, abs=0.005)
    (reference_cache / "references" / file_name(SMALL)).write_text('{"format": "ucv')
    assert find_reference(SMALL) is None
    assert bound(SMALL).upper_bound == find_reference(SMALL).upper_bound == pytest.approx(1100)


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("UCVERIFY_CACHE", str(tmp_path / "file"))
    assert bound(SMALL).upper_bound == pytest.approx(1100)
