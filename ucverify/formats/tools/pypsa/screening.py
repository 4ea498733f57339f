"""Let nothing pass unseen: each table and attribute is read, refused, set aside, or mentioned as having no effect."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from ucverify.errors import InputError
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.tools.pypsa import versions
from ucverify.formats.tools.pypsa.attributes import (
    FURTHER_PORT,
    GLOBAL_CONSTRAINTS,
    IDLE_KINDS,
    KINDS,
    NETWORK_ATTRIBUTES,
    PROCESSES,
    SNAPSHOT_COLUMNS,
)
from ucverify.formats.tools.pypsa.components import UNLIMITED, Component, Model, text_of
from ucverify.formats.tools.pypsa.tables import unmodelled
from ucverify.variants.choices import UnmodelledConstraint
from ucverify.wording import listed

_OPERATED = ("generators", "loads", "links", "storage_units", "stores", "lines", "transformers")
_CAPACITY = {"generators": "p_nom", "links": "p_nom", "storage_units": "p_nom", "stores": "e_nom"}


def screen(model: Model, log: ReaderLog) -> None:
    """Refuse what would change the optimum and is not in the model, and tell the log of the rest."""
    _refuse_other_problems(model)
    _screen_unknown_keys(model, log)
    for component in model.active(*_OPERATED):
        _refuse_unmodelled(component)
    _leave_out_constraints(model, log)
    for note in (*_version_notes(model), *_component_notes(model)):
        log.note(note)


def leave_out(log: ReaderLog, name: UnmodelledConstraint, key: str, what: str, holders: Sequence[Component]) -> None:
    """Set aside a constraint of these components, if there are any."""
    if holders:
        log.leave_out(name, holders[0].place(key), f"the {what} of {listed(holder.name for holder in holders)}")


def _refuse_other_problems(model: Model) -> None:
    if "period" in model.tables.snapshots or model.has_option("_multi_invest"):
        raise unmodelled("investment_periods", "several investment periods")
    is_committed = any(generator.flag("committable") for generator in model.active("generators"))
    if is_committed and model.has_option("_linearized_uc"):
        raise unmodelled("_linearized_uc", "fractional commitment", "solve without linearized_unit_commitment")
    for process in model.active(PROCESSES):
        raise unmodelled(f"Process {process.name}", "processes", "one with two buses can be a Link")
    if not model.all("buses"):
        raise InputError("buses: there are none")


def _screen_unknown_keys(model: Model, log: ReaderLog) -> None:
    """In a release that we know, they are the user's own. In a later one they may be a new rule."""
    unknown = list(_unknown_keys(model))
    if unknown and model.version.is_newer_than_known:
        raise InputError(
            f"{unknown[0]}: is not in PyPSA {versions.NEWEST}, the newest that ucverify knows, so it may be a rule of "
            f"{model.version}; if it is your own data, leave it out"
        )
    if unknown:
        log.note(f"not read, because PyPSA does not define them: {listed(unknown)}")


def _unknown_keys(model: Model) -> Iterator[str]:
    tables = model.tables
    for place, keys, known in (
        ("network", tables.attributes, NETWORK_ATTRIBUTES),
        ("snapshots", tables.snapshots, SNAPSHOT_COLUMNS),
    ):
        yield from (f"{place}.{key}" for key in _strangers(place, keys, known))
    yield from _strangers("network", (kind for kind in tables.components if kind not in IDLE_KINDS), KINDS)
    for name, kind in KINDS.items():
        if name in (PROCESSES, GLOBAL_CONSTRAINTS):
            continue
        table = model.table(name)
        used = [key for key in {**table.static, **table.series, **table.curves} if not kind.is_idle(key)]
        for key in _strangers(name, used, (*kind.read, *kind.refused)):
            if name != "links" or not FURTHER_PORT.fullmatch(key):
                yield f"{name}.{key}"


def _strangers(place: str, found: Iterable[str], known: Collection[str]) -> list[str]:
    """Those that are not known. One that is a known one misspelt is refused: its default would stand in for it."""
    present = dict.fromkeys(found)
    strangers = [key for key in present if key not in known]
    missing = {_plain(key): key for key in known if key not in present} if strangers else {}
    for key in strangers:
        if meant := missing.get(_plain(key)):
            raise InputError(f"{place}: PyPSA would not read {key!r}; did you mean {meant!r}?")
    return strangers


def _plain(key: str) -> str:
    return re.sub(r"[\s_]", "", key).casefold()


def _refuse_unmodelled(component: Component) -> None:
    kind = KINDS[component.kind]
    table = component.model.table(component.kind)
    for key, (default, what, advice) in kind.refused.items():
        if key not in table.static and key not in table.series:
            continue
        is_set = component.flag(key) if default is False else (component.series(key) != default).any()
        if is_set:
            raise unmodelled(component.place(key), what, advice)
    for key in table.curves:
        if component.has_curve(key) and not kind.is_idle(key):
            raise unmodelled(component.place(key), "PyPSA's piecewise curves")
    if component.kind == "links":
        for key in table.static:
            if key.startswith("bus") and FURTHER_PORT.fullmatch(key) and component.text(key):
                raise unmodelled(component.place(key), "links with more than two buses")


def _leave_out_constraints(model: Model, log: ReaderLog) -> None:
    if names := [constraint.name for constraint in model.all(GLOBAL_CONSTRAINTS)]:
        what = "the global constraint" if len(names) == 1 else "the global constraints"
        log.leave_out("global_constraints", "global_constraints", f"{what} {listed(names)}")
    for key, free in (("e_sum_min", -np.inf), ("e_sum_max", np.inf)):
        limited = [generator for generator in model.active("generators") if generator.number(key) != free]
        leave_out(log, "energy_limits", key, key, limited)
    for key in ("p_set", "p_dispatch_set", "p_store_set"):
        stores = [store for store in model.active("storage_units", "stores") if key in KINDS[store.kind].read]
        fixed = [store for store in stores if not np.isnan(store.set_points(key)).all()]
        leave_out(log, "storage_set_points", key, key, fixed)


def _version_notes(model: Model) -> Iterator[str]:
    version = model.version
    if not text_of(model.tables.attributes.get("pypsa_version")):
        yield f"it states no pypsa_version, so the rules are those of PyPSA {version}"
    elif version < versions.OLDEST or version.is_newer_than_known:
        nearest = min(max(version, versions.OLDEST), versions.NEWEST)
        yield f"it is from PyPSA {version}; the rules are those of {nearest}, the nearest that ucverify knows"
    elif version < versions.NEWEST:
        yield f"the rules are those of PyPSA {version}, which saved it"
    ignored = [
        f"{kind}.{key}"
        for (kind, key), since in versions.IN_FORCE_SINCE.items()
        if version < since and (key in model.table(kind).static or model.table(kind).series.get(key))
    ]
    if version.ignores_the_sign_of_loads and any(load.number("sign") != -1 for load in model.active("loads")):
        ignored.append("loads.sign")
    if ignored:
        yield f"not read, because the optimiser of PyPSA {version} ignores them: {listed(ignored)}"
    inactive = [branch.name for kind in ("lines", "transformers") for branch in model.all(kind) if not branch.is_active]
    if inactive and version < versions.INACTIVE_BRANCHES_OPEN_LOOPS:
        yield f"PyPSA {version} may keep the angles equal across the inactive {listed(inactive)}, which shows as a gap"


def _component_notes(model: Model) -> Iterator[str]:
    if inactive := [part.name for kind in _OPERATED for part in model.all(kind) if not part.is_active]:
        yield f"left out, because they are not active: {listed(inactive)}"
    if unlimited := [part.name for part in model.active(*_CAPACITY) if np.isinf(part.number(_CAPACITY[part.kind]))]:
        yield f"the infinite capacity of {listed(unlimited)} is taken as {UNLIMITED:,.0f}"
    for kind in _OPERATED:
        table = model.table(kind)
        names = set(table.names)
        for key, columns in table.series.items():
            place = f"{kind}_t.{key}"
            if strays := _strangers(place, columns, names):
                yield f"not read, because there are no such {kind}: the columns {listed(map(repr, strays))} of {place}"
