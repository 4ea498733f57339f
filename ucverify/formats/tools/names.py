"""Names for the rows of a schedule. A tool keeps each kind of element apart, and a case has one list for all."""

from ucverify.case.storage import FLOWS


class UniqueNames:
    """The first to ask for a name keeps it. A case and its schedule must therefore ask in the same order."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, name: str, kind: str) -> str:
        """`name` if it is free, or else "name (kind)", "name (kind 2)" and so on."""
        return self._take(name, kind, ("",))

    def take_for_store(self, name: str) -> str:
        """A name that is free together with those of the store's rows."""
        return self._take(name, "storage", ("", *(f".{flow}" for flow in FLOWS)))

    def _take(self, name: str, kind: str, endings: tuple[str, ...]) -> str:
        candidate = name
        attempts = 0
        while any(candidate + ending in self._taken for ending in endings):
            attempts += 1
            candidate = f"{name} ({kind})" if attempts == 1 else f"{name} ({kind} {attempts})"
        self._taken.update(candidate + ending for ending in endings)
        return candidate
