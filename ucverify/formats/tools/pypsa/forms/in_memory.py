"""A `pypsa.Network` as tables. It is only read."""

from typing import Any

from ucverify.formats.tools.pypsa.attributes import IDLE_KINDS, is_needed
from ucverify.formats.tools.pypsa.tables import Table, Tables, has_scenarios

_ATTRIBUTES = ("_objective", "objective", "_multi_invest", "_linearized_uc")


def read_network(network: Any) -> Tables:
    """Any release from 0.26 on."""
    if getattr(network, "has_scenarios", False):
        raise has_scenarios()
    attributes = {key: vars(network)[key] for key in _ATTRIBUTES if key in vars(network)}
    attributes |= {"name": network.name, "pypsa_version": network.pypsa_version}
    snapshots = network.snapshot_weightings.reset_index()
    tables = {}
    for title in sorted(network.all_components):
        kind = network.components[title]["list_name"]
        if kind not in IDLE_KINDS and (table := _table(network, title, kind)).names:
            tables[kind] = table
    return Tables(
        attributes=attributes,
        steps=len(snapshots),
        snapshots={str(key): column.to_numpy() for key, column in snapshots.items()},
        components=tables,
    )


def _table(network: Any, title: str, kind: str) -> Table:
    component = network.components[title]
    if isinstance(component, dict):  # before release 0.33
        static, dynamic, defaults = getattr(network, kind), getattr(network, f"{kind}_t"), component["attrs"]
    else:
        static, dynamic, defaults = component.static, component.dynamic, component.defaults
    table = Table(names=[str(name) for name in static.index])
    for key, column in static.items():
        # As in a file, so that an attribute of a later release stands out only once it is used.
        if not (key in defaults.index and _is_default(column, defaults.at[key, "default"])):
            table.static[str(key)] = column.astype(object).where(column.notna(), None).tolist()
    for key, frame in dynamic.items():
        if len(frame.columns) and is_needed(kind, key):
            values = frame.reindex(network.snapshots).to_numpy()
            table.series[key] = dict(zip(map(str, frame.columns), values.T, strict=True))
    for key, frame in getattr(component, "piecewise", {}).items():
        if not frame.empty:
            table.curves[key] = [str(name) for name in frame.columns.get_level_values(0)]
    return table


def _is_default(column: Any, default: object) -> bool:
    return bool((column.isna() | (column == default)).all())
