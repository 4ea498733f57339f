"""Short hashes of source code."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

Hashes = dict[str, str]
"""A hash for each module's name. It holds no path, so that a project may move."""

_HEX_DIGITS = 16


def digest_of(*sources: bytes) -> str:
    return hashlib.sha256(b"".join(sources)).hexdigest()[:_HEX_DIGITS]


def hashes_of_sources(sources: Mapping[str, list[bytes]]) -> Hashes:
    """Sources that share a name share a hash."""
    return {name: digest_of(*sorted(texts)) for name, texts in sources.items()}


def hashes_of_files(files: Iterable[Path]) -> Hashes:
    sources = defaultdict(list)
    for path in sorted(files, key=_module_name):
        with suppress(OSError):
            sources[_module_name(path)].append(path.read_bytes())
    return hashes_of_sources(sources)


def _module_name(path: Path) -> str:
    if path.name == "__init__.py":
        return path.parent.name
    return path.name.partition(".")[0]
