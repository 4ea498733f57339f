import base64
import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from experiments import toy

from support import OPTIMAL_10, edge_cases
from ucverify import InputError, bench, check, load_case, solve
from ucverify.report.figures import convergence as bench_figures
from ucverify.report.figures import schedule as schedule_figures
from ucverify.report.pages import save_figures, write_report

HOSTILE = ["<script>document.title='x'</script>", "=1+1", "a_b & c", "$\\frac$", "_hidden", "\x1b[31m\x00", "机组"]
QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(scope="module")
def broken():
    """The optimum with G5 off in hour 12, which breaks that hour's reserve and G5's minimum down time."""
    case = load_case("kazarlis10")
    names = HOSTILE + list(case.names[len(HOSTILE) :])
    units = [replace(unit, name=name) for unit, name in zip(case.units, names, strict=True)]
    on = OPTIMAL_10.copy()
    on[4, 11] = False
    return check(replace(case, name=HOSTILE[0], units=units), on)


@pytest.fixture(scope="module")
def benchmark():
    methods = {
        HOSTILE[0]: "bcso",
        HOSTILE[3]: "random:iterations=1,population=2",
        "off": lambda c, s: np.zeros((20, 24)),
    }
    return bench("kazarlis20", methods, trials=6, iterations=10, jobs=1)


def test_violations_are_marked_where_they_are(broken):
    axes = schedule_figures.commitment(broken).axes[0]
    marks = {artist.get_label(): artist for artist in axes.collections}
    assert marks["a unit breaks a rule"].get_offsets().tolist() == [[13, 4]]
    (frame,) = marks["the hour breaks a rule"].get_paths()
    assert tuple(frame.get_extents().intervalx) == (11.5, 12.5)
    assert (axes.images[0].get_array().mask == ~broken.schedule.arrays(broken.case)[0]).all()


def test_the_stack_of_a_large_fleet_reaches_the_demand():
    result = check("kazarlis100", np.tile(OPTIMAL_10, (10, 1)))
    bands = [patch for patch in schedule_figures.dispatch(result).axes[0].patches if patch.get_fill()]
    assert len(bands) == 10
    assert bands[-1].get_data().values == pytest.approx(result.case.demand)


def test_only_the_cheaper_method_is_called_cheaper(benchmark):
    p = bench_figures.cheaper(benchmark, "kazarlis20")
    assert set(p) == {(0, 1), (1, 0)} and p[0, 1] < 0.01 < p[1, 0]


def test_convergence_ends_at_the_mean_gap(benchmark):
    line = bench_figures.convergence(benchmark).axes[0].lines[0]
    assert line.get_ydata()[-1] == pytest.approx(100 * benchmark.rows[0].mean_gap, abs=1e-5)


def test_names_stay_text_in_the_figures(broken, tmp_path):
    write_report(broken, tmp_path / "page.html")
    pictures = re.findall(r'base64,([^"]+)"', (tmp_path / "page.html").read_text())
    assert len(pictures) == 2
    for picture in pictures:
        texts = set(ElementTree.fromstring(base64.b64decode(picture)).itertext())
        assert {*HOSTILE[1:5], HOSTILE[6], r"\x1b[31m\x00"} <= texts


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_figures_for_a_paper(broken, tmp_path, kind, start):
    paths = save_figures(broken, tmp_path / "figures", kind)
    assert [path.name for path in paths] == [f"commitment.{kind}", f"dispatch.{kind}"]
    assert all(path.read_bytes().startswith(start) for path in paths)
    with pytest.raises(InputError, match="already exists"):
        save_figures(broken, tmp_path / "figures", kind)


@pytest.mark.filterwarnings("error")
def test_odd_results_still_get_a_page(tmp_path):
    windy = next(case for case, _ in edge_cases() if case.renewables)
    results = [
        check(windy, np.ones((len(windy.units), windy.hours))),
        check(toy.case(demand=0), np.zeros((2, 24))),
        solve(toy.case(), iterations=2),
        bench(toy.case(), lambda case, seed: None, trials=1),
    ]
    for result, pictures in zip(results, (2, 2, 3, 0), strict=True):
        write_report(result, tmp_path / "page.html", overwrite=True)
        assert (tmp_path / "page.html").read_text().count("<img") == pictures


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the PATH")
def test_the_pages_work_offline_in_a_browser(broken, benchmark, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    large = check("kazarlis100", np.tile(OPTIMAL_10, (10, 1)))
    pages = [(broken, 2, [HOSTILE[0], "Infeasible: 2 violations"]), (large, 2, ["Feasible", "5,639,376.87 $"])]
    pages.append((benchmark, 7, [HOSTILE[0], "12 of 18 trials feasible", "Pairwise significance"]))
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*QUIET.split(), "--disable-sync"]
        )
        tab, requests, messages = browser.new_context(offline=True).new_page(), [], []
        tab.on("request", lambda request: requests.append(request.url))
        tab.on("console", lambda message: messages.append(message.text))
        for number, (result, pictures, texts) in enumerate(pages):
            path = tmp_path / f"{number}.html"
            write_report(result, path)
            tab.goto(path.as_uri())
            assert all(text in tab.inner_text("body") for text in texts)
            assert tab.locator("script").count() == 0
            assert tab.evaluate("[...document.images].map(image => image.naturalWidth > 500)") == [True] * pictures
            for width in (400, 1280):
                tab.set_viewport_size({"width": width, "height": 800})
                assert tab.evaluate("document.documentElement.scrollWidth") <= width
        browser.close()
    assert len([url for url in requests if not url.startswith("data:")]) == len(pages)
    assert not messages
