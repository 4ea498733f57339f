"""The arithmetic of `--field`: numbers, `[headers]`, `+ - * /` and round brackets. It is parsed, and never run."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Self

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.grid.labels import words

_LONGEST = 2000  # characters
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True)
class _Reference:
    header: str


class _Sign(Enum):
    ADD = "+"
    SUBTRACT = "-"
    MULTIPLY = "*"
    DIVIDE = "/"
    NEGATE = "negate"
    OPEN = "("
    CLOSE = ")"


_Token = float | _Reference | _Sign
_PRECEDENCE = {_Sign.OPEN: 0, _Sign.ADD: 1, _Sign.SUBTRACT: 1, _Sign.MULTIPLY: 2, _Sign.DIVIDE: 2, _Sign.NEGATE: 3}
_OPERATIONS: dict[_Sign, np.ufunc] = {
    _Sign.ADD: np.add,
    _Sign.SUBTRACT: np.subtract,
    _Sign.MULTIPLY: np.multiply,
    _Sign.DIVIDE: np.divide,
}


@dataclass(frozen=True)
class Expression:
    """Its text, and its steps in postfix order. `none` has no steps."""

    text: str
    steps: tuple[_Token, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        text = text.strip()
        if len(text) > _LONGEST:
            raise InputError(f"is longer than {_LONGEST:,} characters")
        if text.lower() == "none":
            return cls("none", ())
        return cls(text, tuple(_in_postfix_order(_tokens(text))))

    @property
    def is_none(self) -> bool:
        return not self.steps

    @property
    def headers(self) -> list[str]:
        return [step.header for step in self.steps if isinstance(step, _Reference)]

    @property
    def only_header(self) -> str | None:
        """The header, if the expression is nothing more."""
        return self.headers[0] if self.headers and len(self.steps) == 1 else None

    def evaluate(self, values_of: Callable[[str], Floats], count: int) -> Floats:
        """`count` values. NaN, which stands for a blank cell, gives NaN; a division by zero gives infinity."""
        stack: list[Floats] = []
        for step in self.steps:
            if isinstance(step, float):
                stack.append(np.full(count, step))
            elif isinstance(step, _Reference):
                stack.append(values_of(step.header))
            elif step is _Sign.NEGATE:
                stack.append(-stack.pop())
            else:
                right = stack.pop()
                stack.append(_combined(step, stack.pop(), right))
        return stack.pop()


def reference_to(header: str) -> str:
    """As an expression names a column. Its words alone serve where its own signs could not be typed."""
    is_plain = header.isprintable() and _closing_bracket(f"[{header}]", 0) == len(header) + 1
    return f"[{header if is_plain else ' '.join(words(header))}]"


def _combined(sign: _Sign, left: Floats, right: Floats) -> Floats:
    with np.errstate(all="ignore"):
        result = _OPERATIONS[sign](left, right)
    is_blank = np.isnan(left) | np.isnan(right)
    has_failed = np.isinf(left) | np.isinf(right) | (np.isnan(result) & ~is_blank)  # 0 / 0 must not pass for a blank
    return np.where(has_failed, np.inf, result)


def _tokens(text: str) -> Iterator[_Token]:
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
        elif text[at] in "+-*/()":
            yield _Sign(text[at])
            at += 1
        elif number := _NUMBER.match(text, at):
            yield float(number[0])
            at = number.end()
        elif text[at] == "[":
            end = _closing_bracket(text, at)
            if end is None:
                raise InputError("a [ is never closed")
            yield _Reference(text[at + 1 : end].strip())
            at = end + 1
        elif word := _WORD.match(text, at):
            raise InputError(f"{word[0]!r} is not a number; write a header in square brackets, as in [{word[0]}]")
        else:
            raise InputError(f"{text[at]!r} cannot stand here; use numbers such as 0.5, [headers], + - * / and ( )")


def _closing_bracket(text: str, opening: int) -> int | None:
    """A header may hold brackets of its own, as `Pmax [MW]` does."""
    depth = 0
    for at in range(opening, len(text)):
        depth += (text[at] == "[") - (text[at] == "]")
        if depth == 0:
            return at
    return None


def _in_postfix_order(tokens: Iterator[_Token]) -> Iterator[_Token]:
    """Dijkstra's shunting yard, which needs no recursion however deep the brackets are."""
    waiting: list[_Sign] = []
    needs_value = True
    for token in tokens:
        begins_value = not isinstance(token, _Sign) or token is _Sign.OPEN
        if begins_value and not needs_value:
            raise InputError("one of + - * / is missing between two values")
        if not isinstance(token, _Sign):
            yield token
            needs_value = False
        elif token is _Sign.OPEN:
            waiting.append(token)
        elif needs_value:
            if token not in (_Sign.ADD, _Sign.SUBTRACT):
                raise InputError(f"a number or a [header] is missing before {token.value!r}")
            if token is _Sign.SUBTRACT:
                waiting.append(_Sign.NEGATE)
        elif token is _Sign.CLOSE:
            yield from _those_that_bind(waiting, _PRECEDENCE[_Sign.ADD])
            if not waiting:
                raise InputError("a ) has no ( before it")
            waiting.pop()
        else:
            yield from _those_that_bind(waiting, _PRECEDENCE[token])
            waiting.append(token)
            needs_value = True
    if needs_value:
        raise InputError("a number or a [header] is missing at the end")
    if _Sign.OPEN in waiting:
        raise InputError("a ( is never closed")
    yield from reversed(waiting)


def _those_that_bind(waiting: list[_Sign], least_precedence: int) -> Iterator[_Sign]:
    while waiting and _PRECEDENCE[waiting[-1]] >= least_precedence:
        yield waiting.pop()
