"""The day plan, its periods, and one plan across many days."""

import itertools
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.browser import PHONE
from tests.cases import SHAPES, generated, with_operation, with_periods
from tests.inputs.samples import dated, text
from tests.plain_model import every_plan, plain_figures
from tests.reports.page_reading import period_headline
from throughrun_moo import InputError, NoFeasiblePlanError, load_scenario, solve_day, solve_weighted
from throughrun_moo.inputs.tables.formats.delimited import DelimitedTable
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.scoring import APART
from throughrun_moo.models.paper.search.exact import Sweep

KEYS = ("time_h", "imbalance", "car_km", "fleet_cars")
PLAN = ("--frequencies", "5,4,6", "--through", "P02", "Q03", "--cars", "6,6,6")


def brute_force(scenario, same_formations):
    """The least scores on one route and on any, over every combination of the periods' plans."""
    plans = every_plan(scenario) + every_plan(scenario, through=False)
    options, baselines = [], []
    for period in scenario.periods:
        own = scenario.for_period(period.name)
        figures = [(plan, plain_figures(own, plan)) for plan in plans]
        options.append([(p, [f[k] for k in KEYS]) for p, f in figures if f["feasible"]])
        baselines.append([plain_figures(own, PaperEvaluator(own).baseline().plan)[k] for k in KEYS])
    hours = [period.hours for period in scenario.periods]

    def totals(rows):
        sums = (sum(h * row[k] for h, row in zip(hours, rows, strict=True)) for k in range(3))
        return [*sums, max(row[3] for row in rows)]

    factors = [w / base for w, base in zip(scenario.weights, totals(baselines), strict=True)]
    one_route = any_route = np.inf
    for day in itertools.product(*options):
        chosen, rows = zip(*day, strict=True)
        if same_formations and any(len({p.cars[i] for p in chosen} - {0}) > 1 for i in range(3)):
            continue
        score = sum(f * total for f, total in zip(factors, totals(rows), strict=True))
        any_route = min(any_route, score)
        if len({plan.through for plan in chosen} - {None}) < 2:
            one_route = min(one_route, score)
    return one_route, any_route


@pytest.mark.parametrize("same_formations", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("seed", "scales", "limits"),
    [
        (1, (1, 0.4), {"max_frequency": 4}),
        (2, (0.7, 1), {"max_frequency": 4, "max_fleet_cars": 24}),
        (3, (1, 0.8, 0.5), {"max_frequency": 3, "min_frequency": 2}),
    ],
)
def test_the_day_equals_brute_force(seed, scales, limits, shape, same_formations):
    scenario = generated(
        seed, shape, 0.35, (3, 3), **{"min_frequency": 1, "transfer_min": 15} | limits
    )
    weights = np.random.default_rng(seed).random(4)
    scenario = with_periods(scenario, scales, seed=seed).with_weights(weights)
    result = solve_day(scenario, same_formations=same_formations)
    assert (result.best.score, result.free.score) == pytest.approx(
        brute_force(scenario, same_formations)
    )
    assert len(result.best.routes) <= 1
    assert all(one.feasible for one in result.best.plans)
    assert result.best.fleet_cars == result.to_dataframe().fleet_cars.max()


def test_the_bundled_day(run):
    found = run("day", "beijing-day", "--json").json
    assert "hours are assumed" in found["demand"]["note"]
    assert found["free_routes"]["score"] < found["score"] < found["best_independent"]["score"]
    assert found["fleet_cars"] == max(p["plan"]["fleet_cars"] for p in found["periods"])
    for period in found["periods"]:
        alone = run("weighted", f"beijing-{period['name']}", "--method", "exact", "--json").json
        part = run(
            "weighted", "beijing-day", "--period", period["name"], "--method", "exact", "--json"
        ).json
        assert (part["plans"], part["baseline"]) == (alone["plans"], period["baseline"])
    kept = run("day", "beijing-day", "--same-formations", "--json").json
    assert kept["score"] >= found["score"]
    assert len({(p["plan"]["cars_a"], p["plan"]["cars_b"]) for p in kept["periods"]}) == 1


def test_a_fixed_route_is_the_only_one_searched(run, monkeypatch):
    free = run("day", "beijing-day", "--json", "--no-report").json
    swept, blocks = set(), Sweep.blocks
    monkeypatch.setattr(Sweep, "blocks", lambda *a: swept.add(a[1]) or blocks(*a))
    options = ("--through", free["from_station"], free["to_station"], "--no-report")
    fixed = run("day", "beijing-day", *options, "--json").json
    assert len(swept - {APART}) == 1
    assert fixed["evaluations"] < free["evaluations"] / 5
    assert fixed["periods"] == free["periods"]
    assert fixed["free_routes"].keys() == free["free_routes"].keys()
    assert "Any route" not in run("day", "beijing-day", *options).words


def test_the_least_fleet_for_a_day_may_run_no_through_trains():
    scenario = with_periods(generated(1, "X", 0.05), [1])
    least = solve_day(scenario, (0, 0, 0, 1)).best
    assert not least.routes
    with pytest.raises(NoFeasiblePlanError, match=f"max_fleet_cars from 3 to {least.fleet_cars}$"):
        solve_day(with_operation(scenario, max_fleet_cars=3))


def test_a_day_and_an_hour_are_not_mistaken_for_each_other(run):
    assert "'peak', 'offpeak'" in run("weighted", "beijing-day").err
    assert "Did you mean 'peak'?" in run("pareto", "beijing-day", "--period", "peek").err
    assert "has no periods" in run("day", "beijing-peak").err
    assert "has no periods" in run("weighted", "--period", "peak").err
    with pytest.raises(InputError, match="for_period"):
        solve_weighted(load_scenario("beijing-day"))


def test_a_zero_weight_never_picks_a_dominated_day():
    scenario = with_periods(generated(1, "Y", 0.1), (1, 0.5))
    best = solve_day(scenario, (0, 0, 0, 1)).best
    nudged = solve_day(scenario, (1e-6, 1e-6, 1e-6, 1)).best
    assert [one.plan for one in best.plans] == [one.plan for one in nudged.plans]


def test_an_impossible_period_is_named():
    scenario = with_periods(generated(1, "X", 0.3), (1, 6))
    with pytest.raises(NoFeasiblePlanError, match=r"(?s)feasible in 'p1'.*max_load_factor"):
        solve_day(scenario)
    with pytest.raises(NoFeasiblePlanError, match="max_fleet_cars from 3 to"):
        solve_day(with_operation(replace(scenario, periods=scenario.periods[:1]), max_fleet_cars=3))


@pytest.fixture
def days(example):
    """Two dates of hours 8 and 9, which hold 1, 2, 3 and 4 times the example's trips."""
    example.edit("scenario.toml", "car_capacity = 240", "car_capacity = 400")
    return example.write("long.csv", text(dated()))


def multiples(scenario):
    return {p.name: round(p.demand.trips.sum() / 17_543, 9) for p in scenario.periods}


def test_hourly_periods_read_the_file_once(days, monkeypatch):
    passes, batches = [], DelimitedTable.batches
    monkeypatch.setattr(DelimitedTable, "batches", lambda *a: passes.append(1) or batches(*a))
    days.demand("long.csv", "where = { Date = 2025-08-14 }").append('[hourly]\ncolumn = "Hour"')
    scenario = load_scenario(days.toml)
    assert (multiples(scenario), len(passes)) == ({"08:00": 3, "09:00": 4}, 1)
    assert scenario.for_period("9").period.start_s == 9 * 3600


def period(name, start, end, more=""):
    return f'[[periods]]\nname = "{name}"\nstart = "{start}"\nend = "{end}"\n{more}\n'


def test_periods_override_the_general_keys(run, days):
    days.demand("long.csv", "where = { Date = 2025-08-13 }")
    days.append("[baseline]\nfrequencies = [9, 9]\nformations = [6, 6]")
    own = "demand.where = { date = 2025-08-14, Hour = 9 }\nbaseline.frequencies = [12, 11]"
    scenario = load_scenario(
        days.append(period("late", "23:00", "01:00", own) + period("am", "08:00", "10:00")).toml
    )
    assert multiples(scenario) == {"am": 1.5, "late": 4}
    assert [(p.hours, p.baseline.frequency_a, p.baseline.cars_a) for p in scenario.periods] == [
        (2, 9, 6),
        (2, 12, 6),
    ]
    assert "late 23:00-25:00" in run("check", days.toml).words


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (period("a", "07:00", "09:00") + period("b", "08:30", "10:00"), "overlap"),
        (period("a", "23:00", "02:00") + period("b", "01:00", "03:00"), "overlap"),
        (period("a", "07:00", "08:00") + period("A", "08:00", "09:00"), "two periods are named"),
        (period("a", "07:00", "07:00"), "period 'a': the start is 07:00"),
        (period("a", "7 am", "09:00"), "start is '7 am'"),
        (period("a", "07:00", "09:00", "demand.fil = 'x'"), "Did you mean 'file'?"),
        ("[hourly]", "is a matrix"),
    ],
)
def test_faulty_periods(run, example, tables, words):
    done = run("day", example.append(tables).toml)
    assert done.status == 2
    assert words in done.err


@pytest.mark.parametrize(
    ("keys", "options", "expected"),
    [
        ("where = { Date = 2025-08-13, Hour = 9 }", ["Date"], {"2025-08-13": 2, "2025-08-14": 4}),
        ("where = { Hour = 8 }", ["date"], {"2025-08-13": 1, "2025-08-14": 3}),
        ("where = { Hour = 8 }", ["Date", "--values", "2025-08-14"], {"2025-08-14": 3}),
        (
            "where = { Date = [2025-08-13, 2025-08-14], Hour = 8 }\nhours = 2",
            ["Date"],
            {"2025-08-13": 1, "2025-08-14": 3},
        ),
        ("where = { Date = 2025-08-14, Hour = 8 }", ["Hour"], {"8": 3, "9": 4}),
        (
            "where = { Date = 2025-08-14 }\n[hourly]",
            ["Date", "--period", "9"],
            {"2025-08-13": 2, "2025-08-14": 4},
        ),
    ],
)
def test_a_plan_across_a_column(run, days, keys, options, expected):
    once = run("evaluate", days.toml, *PLAN, "--json").json["plans"][0]
    found = run(
        "evaluate", days.demand("long.csv", keys).toml, *PLAN, "--across", *options, "--json"
    ).json["across"]
    assert [row["value"] for row in found["values"]] == list(expected)
    for row, times in zip(found["values"], expected.values(), strict=True):
        assert row["plan"]["time_h"] == pytest.approx(times * once["time_h"])
        assert (1 + row["growth"]) * times * once["max_load_factor"] == pytest.approx(1.2)
    assert found["overloaded"] == [
        v for v, times in expected.items() if times * once["max_load_factor"] > 1.2
    ]
    assert found["overloaded"]


def test_the_across_page_names_the_days_and_sections(run, days, visit):
    days.demand("long.csv", "where = { Hour = 8 }")
    done = run(
        "evaluate", days.toml, *PLAN, "--across", "Date", "--details", "--report", "page.html"
    )
    page = visit(Path("page.html"), PHONE)
    for words in (done.words, page.inner_text("main")):
        assert "on 1 of 2 dates: 2025-08-14" in words
        assert "P02 to Hub" in words
    assert "keeps every limit" not in done.words + page.inner_text("main")
    assert "2025-08-14" in page.inner_text("#answer .verdict.bad >> nth=0")
    assert page.locator("#answer .standing.good").count() == 0
    assert page.locator("#across-load .bars .point").count() == 2


def test_the_day_page_shows_each_period(run, visit):
    run("day", "beijing-day", "--report", "page.html")
    page, result = visit(Path("page.html"), PHONE), solve_day(load_scenario("beijing-day"))
    assert page.evaluate("byId('day-fleet').data[0].y")[::2] == [
        p.fleet_cars for p in result.best.plans
    ]
    for n, best in enumerate(result.best.plans):
        page.select_option("#period", index=n)
        assert page.inner_text(".card .sentence") == period_headline(result, n)
        command = shlex.split(page.text_content("code.evaluate"))[1:]
        assert run(*command, "--json", "--no-report").json["plans"] == [best.to_record()]


def test_a_real_day_and_its_morning_plan_on_other_days(run, raw_bengaluru):
    path = raw_bengaluru(
        'where = { Date = "2025-08-13" }', '[hourly]\nstart = "05:00"\nend = "23:00"'
    )
    assert len(run("day", path, "--json", "--no-report").json["periods"]) == 18
    plan = (
        "--frequencies",
        "13,4,3",
        "--through",
        "Nagasandra",
        "Central Silk Board",
        "--cars",
        "3,3,3",
    )
    other_days = ("--period", "09:00", "--across", "Date", "--values", "2025-08-11..2025-08-18")
    rows = run("evaluate", path, *plan, *other_days, "--json", "--no-report").json["across"][
        "values"
    ]
    assert len(rows) == 8
    assert rows[2]["plan"]["score"] == pytest.approx(0.783774, abs=1e-6)


def test_a_real_day_holds_on_the_dates_that_it_was_planned_for(run, raw_bengaluru):
    path = raw_bengaluru("", '[hourly]\nstart = "05:00"\nend = "23:00"')
    options = ("--across", "Date", "--json", "--no-report", "--values")
    day = run("day", path, "--unbroken", *options, "2025-08-11..2025-08-14")
    Path("day.json").write_text(day.out, encoding="utf-8")
    assert [len(one["spans"]) for one in day.json["extra_services"]] == [1]
    assert day.json["holding"]["binding"] == ["2025-08-11"]
    tried = run("evaluate", "--result", "day.json", *options, "2025-08-11..2025-08-14,2025-08-18")
    assert [one["overloaded"] for one in tried.json["across"]["values"]] == [[]] * 4 + [["09:00"]]
