"""What the figures share: style, colours, a grid of panels, and saving. No window and no global state."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ucverify.report.terminal.schedules import plain

WIDTH = 9.6  # inches
FAULT = "#d7191c"
INK = "#222222"
# Okabe and Ito's colours, which stay apart for colour-blind readers, and three more.
_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#7f7f7f",
    "#b8a900",
    "#5e3c99",
    "#8c510a",
)

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a name is a $
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "ucverify",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
FORMATS = ("png", "svg", "pdf")


def render(draw: Callable[[], Figure], kind: str, dpi: int = 200) -> bytes:
    """Draw a figure and return the content of its file."""
    with _styled():
        figure, content = draw(), io.BytesIO()
        if engine := figure.get_layout_engine():  # left to savefig, the layout would cost a second full drawing
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(content, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return content.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        yield


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def label(name: str, most: int = 28) -> str:
    """A user's name, harmless and short. Long names usually differ at their ends."""
    text = plain(name)
    return text if len(text) <= most else f"{text[: most // 3]}…{text[most // 3 + 1 - most :]}"


def panels(titles: Sequence[str], height: float) -> tuple[Figure, list[Axes]]:
    """A titled panel each, at most three in a row."""
    columns = 2 if len(titles) == 4 else min(len(titles), 3)
    rows = math.ceil(len(titles) / columns)
    figure = Figure((WIDTH, rows * height + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, at, title=title) for at, title in enumerate(titles, 1)]


def legend(figure: Figure, entries: Sequence[tuple[str, dict[str, Any]]]) -> None:
    """A legend under the figure, from each entry's text and line style."""
    handles = [Line2D([], [], **style) for _, style in entries]
    columns = max(1, min(len(entries), 120 // (8 + max(len(text) for text, _ in entries))))
    figure.legend(handles, [text for text, _ in entries], loc="outside lower center", ncols=columns)
