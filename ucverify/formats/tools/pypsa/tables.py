"""A network as PyPSA stores it, whatever it came in. Cells are kept as they were found: text, numbers or NaN."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from numpy.typing import NDArray

from ucverify.errors import InputError

Column: TypeAlias = Sequence[Any] | NDArray[Any]


@dataclass
class Table:
    """All the components of one kind.

    Attributes:
        names: Theirs, in order.
        static: For each attribute, a cell for each name.
        series: For each attribute and some of the names, a cell for each snapshot.
        curves: For each attribute, the names that have a piecewise curve for it.
    """

    names: Sequence[str] = ()
    static: dict[str, Column] = field(default_factory=dict)
    series: dict[str, dict[str, Column]] = field(default_factory=dict)
    curves: dict[str, Sequence[str]] = field(default_factory=dict)


@dataclass(kw_only=True)
class Tables:
    """A whole network.

    Attributes:
        attributes: Its own, such as `pypsa_version` and `_objective`.
        steps: The number of snapshots.
        snapshots: The columns of their table, with the weights.
        components: By PyPSA's name for the list, such as "storage_units".
        is_single_precision: Whether its numbers were cut to about seven digits when it was saved.
    """

    attributes: dict[str, Any]
    steps: int
    snapshots: dict[str, Column]
    components: dict[str, Table]
    is_single_precision: bool = False


def unmodelled(place: str, what: str, advice: str = "") -> InputError:
    """The refusal of something that would change the optimum."""
    return InputError(f"{place}: ucverify does not model {what}" + (f"; {advice}" if advice else ""))


def has_scenarios() -> InputError:
    return unmodelled("scenarios", "stochastic networks", "check one at a time, from n.get_scenario(name)")
