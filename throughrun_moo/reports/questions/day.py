"""What is said of a day's plans: those that `day` finds, or those tried on other dates."""

from dataclasses import replace

from throughrun_moo.reports.blocks import (
    Block,
    Fact,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    Tone,
    caveat,
    in_terminal,
    on_page,
)
from throughrun_moo.reports.html import figures, views
from throughrun_moo.reports.tables.services import ServiceColumns
from throughrun_moo.reports.words import day as words
from throughrun_moo.reports.words import many_days, proof, verdict, wording
from throughrun_moo.reports.words.measures import change, tiles
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.many_days import TriedDay


def day_report(result: DayResult) -> Report:
    """The day's plan, its tables, and how good it is known to be."""
    scenario = result.scenario
    tone: Tone = "good" if result.proven else "doubt"
    standing = Sentence(words.proof_sentence(result), tone, "standing", is_tight=True)
    broken = Sentence(words.broken_baselines_sentence(result), "bad", "standing", is_tight=True)
    route_cost = Sentence(words.route_cost_sentence(result), is_tight=True)
    weights = Sentence(wording.weights_sentence(scenario), role="hint", is_tight=True)
    rivals = {
        wording.baseline_name(scenario): result.baseline,
        wording.independent_word(scenario): result.best_independent,
    }
    sentences = verdict.day_verdict(result)
    opening: list[Block] = [
        *verdict.verdict_blocks(sentences),
        *_notes(result),
        on_page(standing),
        on_page(broken),
        tiles(result.best, rivals, words.DAY_MEASURES),
        on_page(route_cost),
        on_page(weights),
    ]
    columns = ServiceColumns(scenario, result.best.extra_routes)
    periods = _periods_table(result, columns)
    overview: list[Block] = [
        on_page(Sentence(columns.key if columns.is_wide else "", role="hint")),
        Group(figures.day_figures(result), "columns"),
        Group([periods, _totals_table(result)], "part" if columns.is_wide else "columns wide"),
    ]
    blocks: list[Block] = [
        Section(opening, "Recommended day", "answer"),
        Section(overview, "Over the day"),
    ]
    if result.holding:
        grid = many_days.grid_table(scenario, result.holding.grid)
        blocks.append(Section([grid], anchor="across"))
    blocks += [
        in_terminal(Group([weights, route_cost, broken, standing])),
        views.period_view(result, words.free_day(result)),
        views.record_view(scenario, _run_facts(result)),
    ]
    summary = replace(periods, note=f"{sentences[0]} {periods.note}")
    return scenario_report(result, "a whole day", blocks, summary, compares_with_baseline=True)


def tried_day_report(tried: TriedDay) -> Report:
    """On which values a day keeps the load limit, and its highest loads on each."""
    scenario = tried.scenario
    text = many_days.grid_sentence(scenario, tried.grid, "day")
    tone: Tone = "bad" if tried.grid.overloaded else "good"
    faults = [
        Sentence(fault, "bad", "standing", is_tight=True) for fault in many_days.other_faults(tried)
    ]
    opening = [
        in_terminal(Sentence(text, tone, "lead")),
        on_page(Sentence(text, tone, "standing")),
        *map(on_page, faults),
    ]
    grid = many_days.grid_table(scenario, tried.grid)
    blocks: list[Block] = [
        Section(opening, "Does the day hold?", "answer"),
        Section([grid], anchor="across"),
        in_terminal(Group(faults)),
        views.record_view(scenario, has_map=False),
    ]
    summary = replace(grid, note=f"{text} {grid.title}.")
    report = scenario_report(tried, "a day on other dates", blocks, summary)
    return replace(report, caveats=[caveat(many_days.each_value_caveat(scenario))])


def _notes(result: DayResult) -> list[Sentence]:
    misses_values = result.holding is not None and result.holding.grid.overloaded
    notes: list[tuple[str, Tone]] = [
        (words.day_holding_sentences(result), "doubt" if misses_values else "good"),
        (
            words.steadiness_sentences(result),
            "doubt" if words.stops_and_starts(result) else "plain",
        ),
        (words.recoupling_sentence(result), "plain"),
        (proof.day_opinion_sentence(result), "bad" if proof.overloads_in_day(result) else "plain"),
    ]
    return [Sentence(text, tone, "note") for text, tone in notes]


def _run_facts(result: DayResult) -> list[Fact]:
    facts = [("Search", words.effort(result)), ("Demand map", "the day's average hour")]
    if narrowed := result.restriction.given():
        facts.append(("Narrowed to", wording.key_values(narrowed)))
    return facts


def _periods_table(result: DayResult, columns: ServiceColumns) -> TextTable:
    scenario = result.scenario
    days = zip(scenario.periods, result.best.plans, result.baseline.plans, strict=True)
    rows = [
        [
            period.title,
            columns.cell({service.name: service.frequency for service in one.services}),
            columns.cell({service.name: service.cars for service in one.services}),
            columns.cell({own.name: own.frequency for own in base.services}, own_only=True),
            f"{one.fleet_cars} ({base.fleet_cars})",
            f"{100 * one.max_load_factor:.0f} ({100 * base.max_load_factor:.0f})",
            change(one.time_h, base.time_h),
        ]
        for period, one, base in days
    ]
    headings = ["Period", f" Trains/h\n{columns.heading}", " Cars a\ntrain"]
    headings += [f" {wording.baseline_heading(scenario)}\ntrains/h"]
    headings += ["  Cars in\nservice", "  Highest\nload, %"]
    note = f"{columns.key} The {wording.baseline_name(scenario)} is in brackets."
    if any(base.has_extras for base in result.baseline.plans):
        note += " Its trains an hour leave out its extra services."
    return TextTable([*headings, " Passenger\ntime"], rows, "Period by period", note)


def _totals_table(result: DayResult) -> TextTable:
    extra = wording.extras_word(result.scenario)
    days = {
        wording.baseline_heading(result.scenario): result.baseline,
        "This plan": result.best,
        "Any route\neach period": words.free_day(result),
        f"Best, no\n{extra}": result.best_independent,
    }
    shown = {title: day for title, day in days.items() if day}
    rows = [[measure.label, *map(measure.of, shown.values())] for measure in words.DAY_MEASURES]
    return TextTable(["", *shown], rows, "The whole day")
