"""Programs and scripts written against the release keep working."""

import pytest

import ucverify
from release import FILES, observe, recorded
from release.observe import REQUIRED, UNPINNED
from ucverify.heuristics import METHODS

INTERFACE = recorded("interface")
COMMANDS = recorded("commands")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A working folder. Fixtures of a module run before those of a test, so this needs a cache of its own."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setenv("UCVERIFY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield tmp_path_factory.mktemp("work")


@pytest.fixture(scope="module")
def outputs(folder):
    return observe.json_outputs(FILES, folder)


@pytest.fixture(scope="module")
def objects(folder, outputs):
    return observe.objects(folder)


def breaks(was, now):
    """The ways in which a use of `was` could fail on `now`. Both are results of `observe.describe`."""
    if type(was) is not type(now):
        return [f"was {was}, and is {now}"]
    if isinstance(was, dict):
        return list(_broken_calls(was, now))
    if isinstance(was, list):
        return [f"is no longer a {base}" for base in was if base not in now]
    return []


def _broken_calls(was, now):
    positional = [name for name in was if was[name].startswith("POSITIONAL")]
    if list(now)[: len(positional)] != positional:
        yield f"the first parameters are no longer {positional}"
    for name in was:
        if name not in now:
            yield f"{name} is gone"
        elif not _same_parameter(was[name], now[name]):
            yield f"{name} was {was[name]}, and is {now[name]}"
    for name in now:
        if name not in was and now[name].endswith(REQUIRED):
            yield f"{name} is new and required"


def _same_parameter(was, now):
    old_kind, old_default = was.split(" = ", 1)
    new_kind, new_default = now.split(" = ", 1)
    if old_kind != new_kind:
        return False
    if old_default == UNPINNED:
        return new_default != REQUIRED
    return old_default in (new_default, REQUIRED)


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a=0, b=1, d=0, *, e=0, c=2: None, True),
        (lambda b, a=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=1, *, c=3: None, False),
        (lambda a, b=1, *, c: None, False),
        (lambda a, b=1, *, renamed=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
        ("no function", False),
    ],
)
def test_the_comparison_allows_only_additions(changed, compatible):
    released = observe.describe(lambda a, b=1, *, c=2: None)
    assert (breaks(released, observe.describe(changed)) == []) == compatible


@pytest.mark.parametrize("path", INTERFACE["imports"])
def test_an_import_path_keeps_its_parameters(path):
    assert breaks(INTERFACE["imports"][path], observe.imported(path)) == []


def test_no_exported_name_or_method_is_gone():
    assert set(INTERFACE["exported"]) <= set(ucverify.__all__)
    assert set(INTERFACE["methods"]) <= set(METHODS)


def test_objects_keep_their_members(objects):
    for name, members in INTERFACE["members"].items():
        for member, was in members.items():
            assert breaks(was, observe.describe(getattr(objects[name], member))) == [], f"{name}.{member}"


def test_frames_keep_their_columns(objects):
    for name, columns in INTERFACE["columns"].items():
        assert [column for column in objects[name].to_frame() if column in columns] == columns, name


def test_tuples_unpack_as_they_did(objects):
    for name, fields in INTERFACE["tuples"].items():
        assert list(objects[name]._fields) == fields, name


def test_results_are_of_the_exported_classes(objects):
    assert isinstance(objects["check()"], ucverify.CheckResult)
    assert isinstance(objects["check().cost"], ucverify.Cost)
    assert isinstance(objects["check().violations[0]"], ucverify.Violation)
    assert isinstance(objects["check().schedule"], ucverify.Schedule)
    assert isinstance(objects["bound()"], ucverify.BoundResult)
    assert isinstance(objects["solve()"], ucverify.SolveResult)
    assert isinstance(objects["solve()"], ucverify.CheckResult)


@pytest.mark.parametrize("name", COMMANDS["json"])
def test_a_command_keeps_its_exit_code_and_json_keys(outputs, name):
    was, now = COMMANDS["json"][name], outputs[name]
    assert now["exit code"] == was["exit code"]
    assert set(was["keys"]) - set(now["keys"]) == set()


@pytest.mark.parametrize("command", COMMANDS["usage"])
def test_a_command_keeps_its_arguments_and_flags(command):
    was, now = COMMANDS["usage"][command], observe.usage(*command.split())
    count = len(was["arguments"])
    for released, argument in zip(was["arguments"], now["arguments"][:count], strict=True):
        assert argument in (released, f"[{released}]")  # one that becomes optional breaks no caller
    assert all(added.startswith("[") for added in now["arguments"][count:])
    for flag, facts in was["flags"].items():
        assert set(facts) - {REQUIRED} <= set(now["flags"].get(flag, ())), flag
    for flag, facts in now["flags"].items():
        assert flag in was["flags"] or REQUIRED not in facts, flag


def test_the_pyomo_model_keeps_its_components():
    assert observe.model_components(grouped=False) == INTERFACE["model"]
    assert observe.model_components(grouped=True) == INTERFACE["grouped model"]
