"""Where in a region the headers of a case's fields stand."""

from collections.abc import Callable

import numpy as np

from ucverify.case import MAX_UNITS, Bools
from ucverify.formats.grid.cells import Cells, Indices
from ucverify.formats.grid.headers import field_of
from ucverify.formats.io.limits import limit

_MOST_TEXTS = 10 * MAX_UNITS


class FieldMap:
    """The key that each cell's text would have as a header. Each distinct text is looked up once."""

    def __init__(self, region: Cells) -> None:
        texts = region[region.is_text]
        _, first_cells, distinct_text = np.unique(texts.codes, return_index=True, return_inverse=True)
        limit(len(first_cells), _MOST_TEXTS, "different texts")
        self._keys = [None, *map(field_of, texts[first_cells].texts())]  # the first is for cells that are no text
        self._key_index = np.zeros(region.shape, dtype=np.int32)
        self._key_index[region.is_text] = distinct_text + 1

    @property
    def keys(self) -> set[str]:
        return {key for key in self._keys if key}

    def distinct_keys(self, wanted: Callable[[str | None], bool]) -> Indices:
        """For each cell, a number that cells with the same wanted key share, and otherwise 0."""
        number_of = {key: number for number, key in enumerate(self._keys) if wanted(key)}
        return np.array([number_of.get(key, 0) for key in self._keys], dtype=np.int32)[self._key_index]

    def key_at(self, row: int, column: int) -> str | None:
        return self._keys[int(self._key_index[row, column])]

    def where(self, wanted: Callable[[str | None], bool]) -> Bools:
        """For each cell, whether its key is wanted."""
        return np.array([wanted(key) for key in self._keys])[self._key_index]
