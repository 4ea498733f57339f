import numpy as np
import pytest

from support import OPTIMAL_10
from ucverify import check
from ucverify.report.figures.commitment import commitment_figure
from ucverify.report.figures.dispatch import dispatch_figure


def test_violations_are_marked_where_they_are(broken):
    axes = commitment_figure(broken).axes[0]
    marks = {artist.get_label(): artist for artist in axes.collections}
    assert marks["a unit breaks a rule"].get_offsets().tolist() == [[13, 4]]
    (frame,) = marks["the hour breaks a rule"].get_paths()
    assert tuple(frame.get_extents().intervalx) == (11.5, 12.5)
    assert (axes.images[0].get_array().mask == ~broken.schedule.arrays(broken.case)[0]).all()


def test_the_stack_of_a_large_fleet_reaches_the_demand():
    result = check("kazarlis100", np.tile(OPTIMAL_10, (10, 1)))
    bands = [patch for patch in dispatch_figure(result).axes[0].patches if patch.get_fill()]
    assert len(bands) == 10
    assert bands[-1].get_data().values == pytest.approx(result.case.demand)
