"""A network's results as a schedule. Only decisions are read; flows, levels, starts and stops follow from them."""

from collections.abc import Iterator
from decimal import Decimal
from math import isnan

import numpy as np

from ucverify.case import Case, Floats, Storage, each_step
from ucverify.errors import InputError
from ucverify.formats.tools.claims import claim_of
from ucverify.formats.tools.pypsa.components import Component, Model
from ucverify.formats.tools.pypsa.conversion import Conversion
from ucverify.formats.tools.pypsa.generators import Dispatchable
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of
from ucverify.wording import listed, near_miss

_DECISIONS = {"generators": ("p",), "links": ("p0",), "storage_units": ("p_store", "p_dispatch"), "stores": ("p",)}
_STATUS_NOISE = 1e-4  # more than any solver's default tolerance for an integer
_SINGLE_PRECISION = 1e-6


def is_solved(model: Model) -> bool:
    """Whether it has an objective, or outputs from elsewhere."""
    return not isnan(model.attribute("objective")) or bool(model.table("generators").series.get("p"))


def schedule_of(model: Model, conversion: Conversion, case: Case) -> Schedule:
    """`case` is the converted one, or another with the same names, such as the one from which the file was written."""
    _refuse_strays(model)
    power = {name: _output(part) for name, part in conversion.dispatched.items()}
    for name, store in conversion.stores.items():
        power |= {f"{name}.{flow}": mw for flow, mw in _flows(store).items()}
    _refuse_a_failed_solve(model, conversion.case, power)
    power |= {name: mw for name, mw in conversion.fixed.items() if name in case.names or mw.any()}

    notes: list[str] = []
    commitment = {
        unit.name: _status(model, conversion.dispatched.get(unit.name), case)
        for unit in case.units
        if unit.name in power
    }
    if _lacks_statuses(model) and any(part.is_committable for part in conversion.dispatched.values()):
        notes.append("it has no statuses, so a committable generator is on where it produces")
    notes += _remarks_on_levels(conversion, power)
    notes += _remarks_on_switches(conversion, commitment)
    claim = _claim(model, case, notes)
    return Schedule(commitment or None, power, claim, reading="; ".join(notes) or None)


def _refuse_strays(model: Model) -> None:
    """A result under a name that the network lacks may belong to one that would then be judged at 0."""
    for kind, keys in _DECISIONS.items():
        table = model.table(kind)
        for key in keys:
            for name in sorted(table.series.get(key, {}).keys() - set(table.names)):
                hint = near_miss(name, table.names)
                raise InputError(f"{kind}_t.{key}: has results for {name!r}, which is not among the {kind}{hint}")


def _output(part: Dispatchable) -> Floats:
    key = "p0" if part.component.kind == "links" and part.component.has_series("p0") else "p"
    return part.component.series(key) * part.mw_per_unit


def _flows(store: Component) -> dict[str, Floats]:
    """PyPSA saves no series that is all 0, so one that is missing is 0."""
    spill = store.series("spill") if store.kind == "storage_units" else np.zeros(store.model.steps)
    if store.has_series("p_store") or store.has_series("p_dispatch"):
        return {"charge": store.series("p_store"), "discharge": store.series("p_dispatch"), "spill": spill}
    net = store.series("p")
    return {"charge": np.maximum(-net, 0.0), "discharge": np.maximum(net, 0.0), "spill": spill}


def _lacks_statuses(model: Model) -> bool:
    """In a network that PyPSA has solved, a missing status means "always on"."""
    return isnan(model.attribute("objective")) and not model.table("generators").series.get("status")


def _status(model: Model, generator: Dispatchable | None, case: Case) -> Floats:
    """PyPSA may show a status of 0 for a generator that is not committable."""
    if generator is None or not generator.is_committable:
        return np.ones(model.steps)
    if _lacks_statuses(model):
        return (_output(generator) > tolerances_of(case).strict).astype(float)
    status = generator.component.series("status")
    whole = (status > 0.5).astype(float)
    if (wrong := np.abs(status - whole) > _STATUS_NOISE).any():
        raise InputError(f"{generator.component.place('status', wrong)}: must be 0 or 1, not {status[wrong][0]:g}")
    return whole


def _refuse_a_failed_solve(model: Model, case: Case, power: dict[str, Floats]) -> None:
    objective = model.attribute("objective")
    has_no_cost = objective == 0 or not np.isfinite(objective)
    if has_no_cost and any(case.demand) and not any(mw.any() for mw in power.values()):
        raise InputError(
            f"holds a failed solve: the objective is {objective:g} and every output is 0. PyPSA stores that when the "
            "solver gives up, as HiGHS does on quadratic costs with commitment"
        )


def _claim(model: Model, case: Case, notes: list[str]) -> Decimal | None:
    objective = model.attribute("objective")
    if isnan(objective):
        notes.append("it has no objective, so no cost is claimed")
        return None
    claim = claim_of(objective, case)
    if model.tables.is_single_precision:
        notes.append(f"it was saved with float32=True, which is too coarse to judge its objective of {claim:,f} $")
        return None
    return claim


def _remarks_on_levels(conversion: Conversion, power: dict[str, Floats]) -> Iterator[str]:
    """The stated levels decide nothing, but where they fall faster than the flows explain, a spill may be missing."""
    case = conversion.case
    drained = []
    for storage in case.storage:
        store = conversion.stores[storage.name]
        if store.has_series("state_of_charge") and not store.has_series("spill"):
            lost = _unexplained_loss(case, storage, store.series("state_of_charge"), power)
            if (lost[each_step(storage.inflow, case.hours) > 0] > tolerances_of(case).default).any():
                drained.append(storage.name)
    if drained:
        yield f"it has no spill for {listed(drained)}, so that is 0, although state_of_charge suggests some"


def _unexplained_loss(case: Case, storage: Storage, stated: Floats, power: dict[str, Floats]) -> Floats:
    def data(key: str) -> Floats:
        return each_step(getattr(storage, key), case.hours)

    before = np.hstack([stated[-1] if storage.initial_level is None else storage.initial_level, stated[:-1]])
    stored = power[storage.row("charge")] * data("charge_efficiency")
    drawn = power[storage.row("discharge")] / data("discharge_efficiency")
    expected = data("retention") * before + case.durations * (stored - drawn + data("inflow"))
    return np.asarray(expected - stated - _SINGLE_PRECISION * np.abs(stated))


def _remarks_on_switches(conversion: Conversion, commitment: dict[str, Floats]) -> Iterator[str]:
    """PyPSA's rows allow a start or a stop that never happens. A solve that ends early may have paid for some."""
    overpaid = []
    for unit in conversion.case.units:
        generator = conversion.dispatched.get(unit.name)
        if generator is None or not generator.is_committable or unit.name not in commitment:
            continue
        change = np.diff(commitment[unit.name], prepend=float((unit.initial_hours or 0) > 0))
        for key, happens, has_cost in (
            ("start_up", change > 0, unit.starts),
            ("shut_down", change < 0, unit.stop_cost),
        ):
            is_stated = has_cost and generator.component.has_series(key)
            if is_stated and (generator.component.series(key)[~happens] > 0.5).any():
                overpaid.append(unit.name)
    if overpaid:
        yield f"start_up or shut_down of {listed(overpaid)} is 1 where the status does not change, which is not priced"
