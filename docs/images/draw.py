"""Draw the README's picture: the optimal ten-unit commitment, damaged by resting G5 for two hours."""

from pathlib import Path

from matplotlib.figure import Figure

import ucverify
from ucverify.report.figures.drawing import WIDTH, render
from ucverify.report.figures.schedule import draw_commitment, draw_dispatch


def picture() -> Figure:
    best = ucverify.solve("kazarlis10")
    on = best.schedule.arrays(best.case)[0].copy()
    on[4, 13:15] = False
    result = ucverify.check(best.case, on)
    figure = Figure((WIDTH, 5.6), layout="constrained")
    top, bottom = figure.subplots(2)
    draw_commitment(top, result)
    draw_dispatch(bottom, result)
    return figure


Path(__file__).with_name("check.png").write_bytes(render(picture, "png", dpi=100))
