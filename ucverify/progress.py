"""How long jobs report to their caller, since they never print."""

from collections.abc import Callable

Progress = Callable[[float | None, str], None]
"""Called with the fraction done, or None if that is unknown, and a short text."""
