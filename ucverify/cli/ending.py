"""How every command ends."""

import json
from collections.abc import Callable, Mapping
from typing import NoReturn

import typer

from ucverify.cli.exit_codes import BAD_INPUT, INTERRUPTED, YES
from ucverify.cli.outputs import Outputs
from ucverify.cli.streams import complain


def finish(
    answer: Callable[[], Mapping[str, object]],
    show: Callable[[], None],
    *,
    as_json: bool,
    code: int = YES,
    outputs: Outputs | None = None,
) -> NoReturn:
    """Print the answer as JSON or `show` it to people, name the files that were not written, and leave."""
    if as_json:
        print(json.dumps(answer(), allow_nan=False))
    else:
        show()
    if outputs is not None and outputs.failures:
        for failure in outputs.failures:
            complain(failure)
        code = INTERRUPTED if outputs.interrupted else BAD_INPUT
    raise typer.Exit(code)
