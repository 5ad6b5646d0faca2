from functools import partial
from pathlib import Path

import pytest
from rich.cells import cell_len

from tests.browser import PHONE
from throughrun_moo import Evolution, Restriction, solve_weighted
from throughrun_moo.study import reproduce as reproduction


@pytest.fixture
def short_runs(monkeypatch):
    short = partial(reproduction.reproduce, evolution=Evolution(generations=5))
    monkeypatch.setattr(reproduction, "reproduce", short)


@pytest.mark.usefixtures("short_runs")
def test_the_contradictions_are_computed(run):
    found = run("reproduce", "--seeds", 2, "--json", "--no-report").json
    assert found["warnings"] == []
    assert [(m["row"], m["better"], round(m["score"], 4)) for m in found["missed_optima"]] == [
        ("Table 5, row 2", "Table 3", 0.8201),
        ("Table 5, row 4", "Table 3", 0.8795),
        ("Table 5, row 5", "Table 5, row 4", 0.9194),
    ]
    assert round(found["rows"][1]["score_from_printed"], 4) == 0.7223
    predicted = [row for row in found["rows"] if row["predicted"]]
    assert len(predicted) == 4
    for row in predicted:  # close, and yet not fitted
        assert 1e-4 < abs(row["predicted"]["transfer_h"] / row["printed"]["transfer_h"] - 1) < 0.2
    for load in found["quoted_loads"]:
        fitted = load["statistic"] != "mean"
        assert (abs(load["recomputed"] - load["value"]) < 1e-3) == fitted
    assert len(found["searches"]) == 12
    for search in found["searches"]:
        assert [one["seed"] for one in search["runs"]] == [1, 2]
        for plan in (one["plan"] for one in search["runs"]):
            assert plan["score"] >= search["optimum"]["score"]
            assert plan["cars_a"] in search["formations"]


def test_each_run_is_checked_as_a_search_of_its_own_would_be():
    short = Evolution(generations=5)
    searches = reproduction.reproduce(2, lambda _: None, short).searches
    for search in searches:
        only = Restriction(formations=search.formations)
        alone = solve_weighted(search.row.scenario, "paper", 2, restriction=only, evolution=short)
        assert search.runs[1].proof == alone.proof
    assert any(search.runs[1].proof.gap > 0 for search in searches)


@pytest.mark.usefixtures("short_runs")
def test_the_page_draws_its_six_plots(run, visit):
    run("reproduce", "--seeds", 1)
    assert visit(Path("reports/reproduce.html"), PHONE).locator(".js-plotly-plot").count() == 6


@pytest.mark.usefixtures("short_runs")
def test_every_table_and_figure_is_in_every_output(run):
    done = run("reproduce", "--seeds", 1, "--details", "--markdown", "paper.md")
    assert max(map(cell_len, done.out.splitlines())) <= 80
    files = (
        Path(name).read_text(encoding="utf-8") for name in ("paper.md", "reports/reproduce.html")
    )
    titles = [f"Table {n}:" for n in (3, 4, 5)] + [f"Figure {n}:" for n in (5, 6, 7, 8)]
    for text in (done.words, *files):
        for words in (*titles, "is reconstructed", "probably swapped", "0.7223, not its printed"):
            assert words in text
        assert text.index("Reproduced") < text.index("Not reproduced") < text.index("Table 3:")
        assert "Cars match in 8, and car-km to within 0.01%" in text
        assert "3 rows of Table 5 lose to another row" in text
