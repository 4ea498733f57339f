"""Tables from and to the folder of `n.export_to_csv_folder`."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ucverify.errors import InputError
from ucverify.formats.io.decoding import decode
from ucverify.formats.io.files import located
from ucverify.formats.io.limits import MAX_CELLS, limit
from ucverify.formats.tools.pypsa.attributes import IDLE_KINDS, KINDS, WEIGHTS, is_needed
from ucverify.formats.tools.pypsa.components import text_of
from ucverify.formats.tools.pypsa.tables import Column, Table, Tables

_NETWORK = "network"
_SNAPSHOTS = "snapshots"
_ROW_TITLES = {"name", "snapshot"}  # of the first column of a series, in older releases


class _Sheet(NamedTuple):
    """One file. Its first column labels the rows."""

    labels: Sequence[str]
    columns: dict[str, Column]


def read_folder(names: Collection[str], read: Callable[[str], bytes], encoding: str | None) -> Tables:
    """`names` are those of the folder's files, and `read` gives the content of one."""
    return _Reader(names, read, encoding).tables()


def to_files(tables: Tables) -> dict[str, str]:
    """The text of each file, by its name."""
    steps = range(tables.steps)
    attributes = {key: [value] for key, value in tables.attributes.items()}
    files = {_NETWORK: _to_csv(attributes), _SNAPSHOTS: _to_csv({"": steps, **tables.snapshots})}
    for kind, table in tables.components.items():
        files[kind] = _to_csv({"name": table.names, **table.static})
        files |= {f"{kind}-{key}": _to_csv({"": steps, **columns}) for key, columns in table.series.items()}
    return {f"{stem}.csv": text for stem, text in files.items()}


def _to_csv(columns: Mapping[str, Column]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(text_of, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue()


class _Reader:
    def __init__(self, names: Collection[str], read: Callable[[str], bytes], encoding: str | None) -> None:
        self._stems = sorted(name.removesuffix(".csv") for name in names if name.endswith(".csv") and name[0] != ".")
        self._read = read
        self._encoding = encoding
        self._cells = 0

    def tables(self) -> Tables:
        snapshots = self._sheet(_SNAPSHOTS, WEIGHTS) if _SNAPSHOTS in self._stems else None
        components: dict[str, Table] = {}
        for stem in self._stems:
            kind, _, key = stem.partition("-")
            if stem in (_NETWORK, _SNAPSHOTS) or kind in IDLE_KINDS:
                continue
            if kind not in KINDS:
                components[stem] = Table()  # unread, for `screening` to judge by its name
            elif not key:
                sheet = self._sheet(stem, KINDS[kind].read)
                components[kind] = Table(names=sheet.labels, static=sheet.columns)
            elif kind not in components:
                raise InputError(f"{stem}.csv: there is no {kind}.csv beside it")
            elif key.endswith("-pw"):
                components[kind].curves[key.removesuffix("-pw")] = self._rows(stem)[0][1:]
            elif is_needed(kind, key):
                components[kind].series[key] = self._series(stem, components[kind].names, snapshots)
        return Tables(
            attributes=self._attributes(),
            steps=len(snapshots.labels) if snapshots else 1,
            snapshots=snapshots.columns if snapshots else {},
            components=components,
        )

    def _attributes(self) -> dict[str, str]:
        if _NETWORK not in self._stems:
            return {}
        header, *rows = self._rows(_NETWORK)
        if len(rows) != 1:
            raise InputError(f"{_NETWORK}.csv: must have one row below its header, not {len(rows)}")
        return dict(zip(header, rows[0], strict=True))

    def _series(self, stem: str, names: Collection[str], snapshots: _Sheet | None) -> dict[str, Column]:
        """PyPSA takes the rows by position, whatever their labels."""
        sheet = self._sheet(stem, set(names) - _ROW_TITLES)
        if snapshots is None:
            if len(sheet.labels) != 1:
                raise InputError(f"{stem}.csv: has {len(sheet.labels)} rows, but there is no {_SNAPSHOTS}.csv")
        elif len(sheet.labels) != len(snapshots.labels):
            raise InputError(
                f"{stem}.csv: has {len(sheet.labels)} rows, but {_SNAPSHOTS}.csv has {len(snapshots.labels)}"
            )
        elif sheet.labels != snapshots.labels and sorted(sheet.labels) == sorted(snapshots.labels):
            raise InputError(f"{stem}.csv: its rows are not in the order of {_SNAPSHOTS}.csv")
        return sheet.columns

    def _sheet(self, stem: str, data_columns: Collection[str]) -> _Sheet:
        """One of `data_columns` in the first place would be lost as the labels."""
        header, *rows = self._rows(stem)
        first, *keys = header
        if first in data_columns or ("name" in keys and stem in KINDS):
            raise InputError(f"{stem}.csv: the first column must label the rows, but it is {first!r}")
        for key, count in Counter(filter(None, keys)).most_common(1):
            if count > 1:
                raise InputError(f"{stem}.csv: has {count} columns named {key!r}")
        labels, *columns = zip(*rows, strict=True) if rows else [()] * len(header)
        named = zip(keys, columns, strict=True)
        if any(any(column) for key, column in zip(keys, columns, strict=True) if not key):
            raise InputError(f"{stem}.csv: a column has values, but no name in the first line")
        return _Sheet(labels, {key: column for key, column in named if key})

    def _rows(self, stem: str) -> list[list[str]]:
        """The header and the rest, all of one length."""
        data = self._read(f"{stem}.csv")
        with located(f"{stem}.csv"):
            text = decode(data, self._encoding).text
            self._cells += text.count(",") + text.count("\n")
            limit(self._cells, MAX_CELLS, "cells")
            rows = list(_parsed(text))
            if not rows:
                raise InputError("is empty")
        return rows


def _parsed(text: str) -> Iterable[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    width = 0
    try:
        for row in reader:
            if not any(cell.strip() for cell in row):
                continue
            if not width and len(row) == 1 and any(mark in row[0] for mark in ";\t|"):
                raise InputError("its columns must be separated by commas, as PyPSA writes them")
            width = width or len(row)
            if len(row) != width:
                raise InputError(f"line {reader.line_num}: has {len(row)} cells, but the first line has {width}")
            yield row
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: is not CSV: {error}") from None
