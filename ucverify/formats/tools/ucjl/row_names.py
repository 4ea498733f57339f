"""The names that a case and a schedule give to the elements of an instance."""

from collections.abc import Iterable

from ucverify.formats.tools.names import UniqueNames


class RowNames:
    """Each attribute maps the names of one kind of element to the case's. Thermal units keep their own."""

    def __init__(
        self,
        *,
        thermal: Iterable[str],
        profiled: Iterable[str],
        loads: Iterable[str],
        stores: Iterable[str],
        buses: Iterable[str],
    ) -> None:
        names = UniqueNames()
        for name in thermal:
            names.take(name, "unit")
        # Sorted, because a solution need not list them in its instance's order.
        self.profiled = {name: names.take(name, "profiled") for name in sorted(profiled)}
        self.loads = {name: names.take(name, "load") for name in sorted(loads)}
        self.stores = {name: names.take_for_store(name) for name in sorted(stores)}
        self.shedding = {bus: names.take(f"shed {bus}", "slack") for bus in sorted(buses)}
