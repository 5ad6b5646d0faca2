"""What a day's result says of its services and of its proof."""

import pytest

from tests.browser import PHONE
from tests.cases import with_dates, with_periods
from tests.reports.page_reading import period_headline
from tests.search.test_many_days import line, wavering
from throughrun_moo import InputError, Restriction, solve_day
from throughrun_moo.models.network.day import search
from throughrun_moo.reports.answers import report_of
from throughrun_moo.reports.export.documents import day_document
from throughrun_moo.reports.words import day as words
from throughrun_moo.reports.words.many_days import held_sentence


def steadiness_sentences(result):
    return words.steadiness_sentence(result).whole


def proof_sentence(result):
    return words.proof_sentence(result).whole


@pytest.mark.parametrize(("model", "seed"), [("paper", 5), ("network", 2)])
def test_a_service_that_stops_and_starts_is_pointed_out(model, seed):
    free, unbroken = (solve_day(wavering(model, seed), spans=spans) for spans in (None, 1))
    scores = f"in score ({unbroken.best.score:.4f} for {free.best.score:.4f})"
    assert "stop and start: they run from 06:00 to 07:00, from 09:00 to" in steadiness_sentences(
        free
    )
    assert all(scores in steadiness_sentences(one) for one in (free, unbroken))
    assert "stop and start" not in steadiness_sentences(unbroken)
    assert "in one unbroken span scores better" in proof_sentence(unbroken)
    spans = [
        [len(one["spans"]) for one in day_document(r)["extra_services"]] for r in (free, unbroken)
    ]
    assert max(spans[0]) == 3
    assert set(spans[1]) <= {1}


def test_a_networks_day_has_its_page_and_is_not_called_proven(visit, monkeypatch):
    monkeypatch.setattr(search, "_MOST_EXACT_WORK", 0)
    result = solve_day(wavering("network", 2), evaluations=400)
    page = visit(result.to_html(), PHONE)
    assert "Not proven" in page.inner_text("#answer")
    assert "Proven" not in page.inner_text("main")
    for number in range(len(result.best.plans)):
        page.select_option("#period", index=number)
        assert page.inner_text(".card .sentence") == period_headline(result, number)
    places = 1 + len(result.best.routes)
    assert {len(row[1].split("/")) for row in report_of(result).summary.rows} == {places}
    assert day_document(result)["proof"] == {"status": "not proven"}


def test_a_networks_day_can_be_held_to_one_route():
    scenario = wavering("network", 2)
    routes = [("A", "B"), ("B", "C")]
    results = [solve_day(scenario, restriction=Restriction(through=ends)) for ends in routes]
    assert all(set(one.best.routes) <= {ends} for one, ends in zip(results, routes, strict=True))
    assert results[0].best.routes != results[1].best.routes
    assert max(one.evaluations for one in results) < solve_day(scenario).evaluations
    with pytest.raises(InputError, match=r"`through`: .* whole of"):
        solve_day(scenario, restriction=Restriction(through=("A", "C")))


@pytest.mark.parametrize("cause", ["time limit", "interrupted"])
def test_a_search_that_is_cut_short_gives_its_best_day(cause, monkeypatch):
    def interrupt(share):
        if cause == "interrupted":
            raise KeyboardInterrupt

    monkeypatch.setattr(search, "_MOST_EXACT_WORK", 0)
    limit = 0.001 if cause == "time limit" else None
    result = solve_day(wavering("network", 2), progress=interrupt, time_limit=limit)
    assert cause in proof_sentence(result)
    assert all(plan.feasible for plan in result.best.plans)


def test_a_change_of_train_length_is_pointed_out():
    scenario = with_periods(line(1, 700, max_frequency=6), (1, 0.2, 0.9), seed=3)
    free, kept = (solve_day(scenario, (0, 0, 1, 0), same_formations=same) for same in (False, True))
    assert "--same-formations" in words.recoupling_sentence(free).whole
    assert words.recoupling_sentence(kept).text == ""


def test_what_binds_is_not_told_from_a_search_that_was_cut_short(monkeypatch):
    monkeypatch.setattr(search, "_MOST_EXACT_WORK", 0)
    result = solve_day(with_dates(wavering("network", 2), 3, noise=0.1), time_limit=0.001)
    assert result.holding.cost is None
    assert (
        "What binds is not known"
        in held_sentence(result.scenario, result.best, result.holding, "day").detail
    )
