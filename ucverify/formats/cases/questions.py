"""What only the user can settle. Reading goes on with a guess, to find every other question, and then refuses."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Question:
    """A doubt, and the options that would settle it by our best guess.

    Attributes:
        cause: What is missing or unclear.
        fields: Expressions for `--field`, by the name of their field.
        options: Other keywords of `load_case`, with their values.
        is_open: Whether we have no guess, so that the answer holds a word in capitals for the user to replace.
        file: The file that it is about, if not that of the units.
    """

    cause: str
    fields: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, str] = field(default_factory=dict)
    is_open: bool = False
    file: str | None = None


class UnsettledError(Exception):
    """A question that must be answered before the reading can begin again. It never reaches a caller."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.cause)
        self.question = question
