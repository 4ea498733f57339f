"""What the reader of a case has to tell the user, and the constraints that it leaves out."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from ucverify.errors import InputError
from ucverify.spelling import option, spelt
from ucverify.variants.choices import UnmodelledConstraint


class Omission(NamedTuple):
    name: UnmodelledConstraint
    key: str
    description: str


@dataclass
class ReaderLog:
    """A reader writes in it, and the loader acts on it once the case is read."""

    notes: list[str] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        """Tell the user how something was understood. The sentence has no full stop."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def leave_out(self, name: UnmodelledConstraint, key: str, description: str) -> None:
        """Record a constraint that the case lacks. Unless the user ignores `name`, the case is then refused.

        Only a pure constraint may be left out: without a cost or a resource, a lower bound could be false.

        Args:
            name: As `ignore` takes it.
            key: Where it is in the file.
            description: What every verdict lists as not checked, such as "19 line outages".
        """
        self.omissions.append(Omission(name, key, description))

    def require_ignored(self, ignore: Collection[str]) -> None:
        """Refuse all the omissions that the user has not asked for, in one message."""
        unasked = [omission for omission in self.omissions if omission.name not in ignore]
        if not unasked:
            return
        first_keys: dict[str, str] = {}
        for omission in unasked:
            first_keys.setdefault(omission.description, omission.key)
        causes = [f"{key}: ucverify cannot check {description}" for description, key in first_keys.items()]
        names = ",".join(dict.fromkeys(omission.name for omission in self.omissions))
        advice = spelt(python=f"load_case(..., ignore={names!r})", shell=option("ignore", names))
        raise InputError(f"{'; '.join(causes)}; use {advice} to judge all the rest")
