"""Names for Pyomo's objects, which have no type annotations of their own."""

from typing import Any, TypeAlias

Model: TypeAlias = Any
Block: TypeAlias = Any
Expression: TypeAlias = Any
"""A variable, a linear expression of variables, or a number."""
