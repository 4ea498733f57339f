"""What a user is told of one cause."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hint:
    """A likely cause of a failure, verified by the checker or by a bound. It changes no verdict.

    Attributes:
        kind: The cause, as docs/hints.md names it, such as "ramp_rule". Several that fit together are joined by "+".
        message: The same in a sentence, with the option that applies it.
    """

    kind: str
    message: str
