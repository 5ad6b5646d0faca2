"""The size of the front report, how soon it answers a slider, and what a second opinion costs."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measure import Bench, main_cases, median_seconds, real_networks
from tests import browser
from tests.cases import REAL_DATA, generated
from throughrun_moo import Result, load_scenario, solve_pareto, solve_weighted
from throughrun_moo.models.paper.second_opinion import second_opinion

_LARGER = ("Washington", "London")

# From the input event to the end of the next painted frame.
_MOVE = """async ([id, value]) => {
  const control = document.getElementById(id), start = performance.now();
  control.value = value;
  control.dispatchEvent(new Event("input"));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""


def _measure(result: Result) -> tuple[float, float, float]:
    """Megabytes, and the median milliseconds for a slider and for a filter."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "front.html")
        path.write_text(result.to_html(), encoding="utf-8")
        page, _ = browser.open_page(browser.launch(playwright), path)
        page.locator("#scatter").scroll_into_view_if_needed()
        slider = median(page.evaluate(_MOVE, ["weight-0", value]) for value in range(0, 100, 4))
        narrow = median(
            page.evaluate(_MOVE, ["filter-max_load_factor", v]) for v in range(110, 115)
        )
        return path.stat().st_size / 1e6, slider, narrow


def targets(bench: Bench) -> None:
    name, scenario = list(main_cases().items())[-1]
    size, slider, narrow = _measure(solve_pareto(scenario, "exact"))
    measured = f"{size:.1f} MB; slider {slider:.0f} ms, filter {narrow:.0f} ms"
    bench.target(
        f"front report, {name}", "8 MB; slider in 100 ms", measured, size < 8 and slider <= 100
    )
    large = generated(1, "end to end", 0.05, (16, 14), max_frequency=64, formations=(2, 3, 4, 5, 6))
    result = solve_pareto(large, "exact")
    size, longer, narrow = _measure(result)
    bench.target(
        f"front report, {len(result.plans):,} plans",
        "20,000 plans or more; slider in 3× that time",
        f"{size:.1f} MB; slider {longer:.0f} ms ({longer / slider:.1f}×), filter {narrow:.0f} ms",
        len(result.plans) >= 20_000 and longer <= 3 * slider,
    )
    _second_opinion(bench)


def network_targets(bench: Bench) -> None:
    networks = real_networks()
    if networks:
        networks |= {name: load_scenario(REAL_DATA / name.lower()) for name in _LARGER}
    for name, scenario in networks.items():
        result = solve_pareto(scenario)
        size, slider, narrow = _measure(result)
        count = f"{len(result.plans):,} and {len(result.independent_plans):,} plans"
        measured = f"{count}; {size:.1f} MB; slider {slider:.0f} ms, filter {narrow:.0f} ms"
        met = size < 10 and slider <= 100
        bench.target(f"front report, {name}", "10 MB; slider in 100 ms", measured, met)


def _second_opinion(bench: Bench) -> None:
    """Against the quickest command that gives one. It compiles nothing, so a first run is alike."""
    scenario = list(main_cases().values())[-1]
    plan = solve_weighted(scenario, "exact").best
    seconds = median_seconds(second_opinion, scenario, plan)
    options = ["weighted", scenario.source, "--method", "exact", "--no-report"]
    command = [sys.executable, "-m", "throughrun_moo", *options]
    whole = median_seconds(lambda: subprocess.run(command, capture_output=True, check=True), runs=3)
    share = seconds / (whole - seconds)
    measured = f"{1000 * seconds:.0f} ms of {whole:.1f} s ({share:.1%})"
    bench.target("second opinion", "adds at most 30% to a command", measured, share <= 0.3)
