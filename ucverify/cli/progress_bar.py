"""The bar that long work draws on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ucverify.progress import Progress
from ucverify.wording import printable

_ALMOST_DONE = 0.999  # Rich stops the clock of a bar that is full


@contextmanager
def progress_bar(label: str, *, shown: bool = True) -> Iterator[Progress]:
    """A `progress(fraction or None, text)` callback. It draws on a terminal only."""
    if not (shown and sys.stderr.isatty()):
        yield lambda fraction, text: None
        return
    import rich.progress
    from rich.console import Console

    columns = (
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(bar_width=20),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.fields[note]}", markup=False),
    )
    with rich.progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        bar.add_task(printable(label), total=None, note="")
        (task,) = bar.tasks

        def update(fraction: float | None, text: str) -> None:
            task.total = None if fraction is None else 1.0  # Rich's own update cannot make a total unknown again
            bar.update(task.id, completed=min(fraction or 0.0, _ALMOST_DONE), note=printable(text))

        yield update
