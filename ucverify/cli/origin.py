"""What a command adds to its result for the report: the files that it read, and itself."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from ucverify.spelling import shell_words, typed_words

if TYPE_CHECKING:
    from ucverify.api.check_result import CheckResult
    from ucverify.experiments.bench.result import BenchResult

_Result = TypeVar("_Result", bound="CheckResult | BenchResult")

# Without these the command gives the same answer, and replaces no file.
_WRITING_SWITCHES = ("--force", "--json")
_WRITING_OPTIONS = ("--report", "--figures", "--figure-format", "--output", "-o")


def with_origin(result: _Result, files: Mapping[str, str], case_reading: Sequence[str]) -> _Result:
    all_files = {**files, **dict(result._origin.files)}
    command = shell_words(list(_without_outputs(typed_words())))
    origin = replace(result._origin, files=tuple(all_files.items()), case_reading=tuple(case_reading), command=command)
    return replace(result, _origin=origin)


def _without_outputs(typed: Sequence[str]) -> Iterator[str]:
    words = iter(typed)
    for word in words:
        if word == "--":
            yield from (word, *words)
        elif word in _WRITING_OPTIONS:
            next(words, None)
        elif word not in _WRITING_SWITCHES and word.partition("=")[0] not in _WRITING_OPTIONS and word[:2] != "-o":
            yield word
