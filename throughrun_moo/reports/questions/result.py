"""What is said of a plan or a front: the answers of `weighted`, `pareto` and `evaluate`."""

from dataclasses import replace

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion, gravest_first
from throughrun_moo.reports.blocks import (
    BlankLine,
    Block,
    Fact,
    Figure,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    Tiles,
    Tone,
    in_terminal,
    on_page,
)
from throughrun_moo.reports.html import figures, views
from throughrun_moo.reports.tables import services
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.tables.rivals import notable_plans, with_distinct_names
from throughrun_moo.reports.words import many_days, proof, verdict, wording
from throughrun_moo.reports.words.impact import stations_table
from throughrun_moo.reports.words.measures import (
    MAIN_KEYS,
    MEASURES,
    main_figures,
    measures_of,
    tiles,
)
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.evaluate import GivenEvaluation
from throughrun_moo.study.many_days import Across

_KINDS = {"weighted": "best plan", "pareto": "the trade-off", "evaluate": "evaluated plan"}
_TILE_KEYS = (*MAIN_KEYS, "operating_cost", "score")
_SUMMARY_KEYS = (*MAIN_KEYS, "max_load_factor", "score")
_TIMETABLED_NAMES = {"fleet_cars": "Fleet, timetabled", "fleet_trains": "Trains, timetabled"}
_IN_A_SENTENCE = {"time_h": "passenger time"}
"""Where the short name of an objective would be too short."""
_MOST_VIOLATIONS = 40
_MOST_OF_BASELINE = 3
_MOST_IN_SUMMARY = 3


def result_report(result: Result) -> Report:
    """The verdict, the tables, who gains and loses, and how good the plan is known to be."""
    is_given = result.kind == "evaluate"
    money = Sentence(verdict.money_sentence(result), role="money")
    standing = _standing(result)
    tried = result.tried_across
    opening: list[Block] = [
        Sentence(f"On {tried.own}" if tried else "", role="title", is_tight=True),
        *verdict.verdict_blocks(verdict.verdict(result)),
        on_page(money),
        *_notes(result),
        in_terminal(money),
        _second_opinion(proof.opinion_sentence(result), proof.shown_opinion(result)),
        on_page(standing),
        _tiles(result),
        on_page(_key_to_tiles(result)),
    ]
    blocks: list[Block] = [
        *([_across_section(result, tried)] if tried else []),
        Section(opening, "The plan" if is_given else "Recommended plan", "answer"),
        in_terminal(Group(_tables(with_distinct_names(result)))),
    ]
    if is_given:
        broken = _violations("This plan is infeasible. It breaks", result.best, _MOST_VIOLATIONS)
        blocks.append(in_terminal(Group(broken or [standing])))
    if result.kind == "pareto":
        blocks.append(views.front_view(result))
    if result.across and not tried:
        blocks.append(_across_section(result, result.across))
    if not is_given:
        method = Sentence(f"Method {_method(result)}: {proof.effort(result)}.", is_tight=True)
        blocks += [in_terminal(method), in_terminal(standing)]
    blocks.append(views.plan_view(result))
    if result.history and result.kind == "weighted":
        history = Figure({"convergence": figures.convergence([result])})
        blocks.append(Section([history], "How the search got there"))
    blocks.append(views.record_view(result.scenario, _run_facts(result)))
    kind = _KINDS[result.kind]
    return scenario_report(result, kind, blocks, _summary(result), compares_with_baseline=True)


def evaluation_report(given: GivenEvaluation) -> Report:
    """Only a summary: the plan beside the baseline, and the gravest limits that it breaks."""
    plans = {wording.baseline_heading(given.scenario): given.baseline, "Plan": given}
    sentences = [wording.plan_sentence(given.scenario, given)]
    sentences += [f"{broken.message}." for broken in gravest_first(given)[:_MOST_IN_SUMMARY]]
    summary = replace(services.figures_table(plans, _SUMMARY_KEYS), note=" ".join(sentences))
    return scenario_report(given, _KINDS["evaluate"], [], summary, compares_with_baseline=True)


def _notes(result: Result) -> list[Sentence]:
    """What else must be known of the plan that the verdict describes."""
    notes = [Sentence(proof.timetabled_sentences(result), "good", "note")]
    if result.holding:
        tone: Tone = "doubt" if result.holding.grid.overloaded else "good"
        notes.append(Sentence(many_days.holding_sentences(result), tone, "note"))
    elif result.across and not result.tried_across:
        notes.append(_across_verdict(result.across))
    return notes + [Sentence(text, "doubt", "note") for text in verdict.cautions(result)]


def _across_verdict(across: Across) -> Sentence:
    tone: Tone = "bad" if across.overloaded else "good"
    return Sentence(many_days.across_verdict(across), tone, "note")


def _second_opinion(text: str, opinion: SecondOpinion | None) -> Sentence:
    return Sentence(text, "bad" if opinion and opinion.overloaded else "plain", "note")


def _standing(result: Result) -> Sentence:
    """Whether a given plan is feasible, or how good a search's answer is known to be."""
    tone: Tone
    if result.kind != "evaluate":
        text = proof.proof_sentence(result)
        tone = "good" if proof.is_proven(result) else "doubt"
    elif result.best.feasible:
        text, is_sound = proof.feasibility_sentence(result)
        tone = "good" if is_sound else "doubt"
    else:
        text = "Infeasible: the limits that it breaks are listed below."
        tone = "bad"
    return Sentence(text, tone, "standing", is_tight=True)


def _tiles(result: Result) -> Tiles:
    scenario = result.scenario
    rivals = {wording.baseline_name(scenario): result.baseline}
    if result.best_independent and result.best_independent.plan != result.subject.plan:
        rivals[wording.independent_word(scenario)] = result.best_independent
    measures = [one for one in measures_of(scenario, result.baseline) if one.key in _TILE_KEYS]
    if result.timetabled is None:
        return tiles(result.subject, rivals, measures)
    of_fleet = [one for one in measures if one.key in _TIMETABLED_NAMES]
    real = [replace(one, name=_TIMETABLED_NAMES[one.key], symbol="") for one in of_fleet]
    first = tiles(result.timetabled, {"the model": result.subject}, real)
    rest = tiles(result.subject, rivals, [one for one in measures if one not in of_fleet])
    return Tiles([*first.tiles, *rest.tiles])


def _key_to_tiles(result: Result) -> Sentence:
    has_detours = any(plan.detour_h for plan in (result.baseline, *result.plans))
    detours = ", plus riding beyond each trip's quickest way" if has_detours else ""
    text = (
        f"{wording.weights_sentence(result.scenario)} Passenger time is waiting plus "
        f"transferring{detours}. Load imbalance is the variance of how full trains are."
    )
    return Sentence(text, role="hint")


def _tables(result: Result) -> list[Block]:
    """What a terminal has in place of the views of a page."""
    scenario = result.scenario
    form = form_for(scenario)
    blocks: list[Block] = []
    if result.kind == "pareto":
        blocks.append(Sentence(f"Its figures: {main_figures(result.subject)}."))
        blocks.append(Sentence(_front_sentence(result)))
        if _is_curve(result):
            blocks.append(services.curve_table(result))
        blocks += form.several_plans(scenario, notable_plans(result))
    else:
        blocks += form.comparison(result)
    opening = f"The {wording.baseline_name(scenario)} breaks"
    return [
        *blocks,
        Sentence(wording.weights_sentence(scenario)),
        stations_table(scenario, result.impact),
        *_violations(opening, result.baseline, _MOST_OF_BASELINE),
    ]


def _is_curve(result: Result) -> bool:
    return result.kind == "pareto" and len(result.objectives) == 2


def _front_sentence(result: Result) -> str:
    noun = wording.extras_noun(result.scenario)
    names = [_IN_A_SENTENCE.get(one.key, one.short_name) for one in result.objectives]
    caps = verdict.cap_options(result)
    under = f" under {caps}" if caps else ""
    return (
        f"The front holds {plural(len(result.plans), 'plan')}. None that the search scored "
        f"beats one of them in {wording.joined(names)} at once. The front "
        f"without {noun} holds {len(result.independent_plans):,}{under}."
    )


def _violations(opening: str, plan: Evaluation, most: int) -> list[Sentence]:
    broken = gravest_first(plan)
    if not broken:
        return []
    items = [f"- {violation.message}." for violation in broken[:most]]
    if len(broken) > most:
        items.append(f"- and {len(broken) - most} more, which --json lists.")
    count = Sentence(f"{opening} {plural(len(broken), 'limit')}:", "bad", is_tight=True)
    return [count, *(Sentence(item, is_tight=True) for item in items)]


def _across_section(result: Result, across: Across) -> Section:
    """The plan on each value. For a given plan that is the question, so it opens the report."""
    opening: list[Block] = [BlankLine()]
    if result.tried_across:
        opinion = proof.tried_opinion_sentence(result, across)
        opening = [_across_verdict(across), _second_opinion(opinion, across.best_route)]
    ranges = Sentence(many_days.across_ranges(across))
    blocks: list[Block] = [
        *opening,
        ranges if result.kind == "evaluate" else on_page(ranges),
        Group(figures.across_figures(across) if len(across.trials) > 1 else [], "columns"),
        *many_days.across_tables(across),
    ]
    title = "The recommended plan across" if result.kind == "pareto" else "Across"
    return Section(blocks, f"{title} {across.column}", "across")


def _method(result: Result) -> str:
    return result.method if result.method == "exact" else f"{result.method}, seed {result.seed}"


def _run_facts(result: Result) -> list[Fact]:
    name = wording.baseline_name(result.scenario).capitalize()
    facts = [(name, wording.plan_code(result.scenario, result.baseline.services))]
    for violation in gravest_first(result.baseline)[:_MOST_OF_BASELINE]:
        facts.append((f"{name} breaks", violation.message))
    if result.kind != "evaluate":
        facts.append(("Search", f"method {_method(result)}, {proof.effort(result)}"))
    if result.settings:
        facts.append(("Settings", wording.key_values(result.settings)))
    if narrowed := result.restriction.given() | result.scenario.caps:
        facts.append(("Narrowed to", wording.key_values(narrowed)))
    return facts


def _summary(result: Result) -> TextTable:
    if _is_curve(result):
        table = services.curve_table(result)
    elif result.kind == "pareto":
        table = services.figures_table(notable_plans(result), _SUMMARY_KEYS)
    else:
        measures = [MEASURES[key] for key in _SUMMARY_KEYS]
        table = TextTable.of_columns(services.figure_columns(result, measures))
    lead = wording.plan_sentence(result.scenario, result.subject)
    return replace(table, note=f"{lead} {table.note}".strip())
