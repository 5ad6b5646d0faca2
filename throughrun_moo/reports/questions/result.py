"""What is said of a plan or a front: the answers of `weighted`, `pareto` and `evaluate`."""

from dataclasses import replace

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import (
    MORE,
    BlankLine,
    Block,
    Fact,
    Figure,
    Fold,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    Tone,
    beyond_summary,
    in_details,
    in_terminal,
    on_page,
    only_in,
)
from throughrun_moo.reports.html import figures, views
from throughrun_moo.reports.tables import front
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.tables.summary import joined_table, summary
from throughrun_moo.reports.words import many_days, proof, verdict, wording
from throughrun_moo.reports.words.changes import headline
from throughrun_moo.reports.words.expresses import express_lines
from throughrun_moo.reports.words.impact import fault_sentences, impact_sentence, stations_table
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.effect import RealFigures
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.evaluate import GivenEvaluation
from throughrun_moo.study.many_days import Across

_KINDS = {"weighted": "best plan", "pareto": "the trade-off", "evaluate": "evaluated plan"}
_MOST_FAULTS = 40
_MOST_ON_PAGE = 12
_MOST_IN_SUMMARY = 3


def result_report(result: Result) -> Report:
    """What changes, what that gains and who loses, how far it holds, and then the detail."""
    is_given = result.kind == "evaluate"
    tried = result.tried_across
    few = front.few_plans(result) if result.kind == "pareto" else None
    extras = replace(verdict.extras_sentence(result), is_tight=True)
    answer: list[Block] = [
        views.ACTIONS,
        Sentence(f"On {tried.own}" if tried else "", role="title", is_tight=True),
        *_opening(result, few),
        in_details(extras) if is_given else extras,
        replace(verdict.expresses_sentence(result), is_tight=True),
        *(replace(note, is_tight=True) for note in _notes(result)),
        *faults("Limits broken:", result.scenario, result.subject),
        _standing(result),
        verdict.improve_hint(result),
        BlankLine(),
    ]
    blocks: list[Block] = [
        *([across_section(result, tried)] if tried else []),
        Section(answer, "The plan" if is_given else "Recommended plan", "answer"),
        *_details(result),
    ]
    if few:
        blocks.append(on_page(Section(few.blocks, "Plans that differ", "named")))
        blocks.append(views.front_view(result))
    if result.across and not tried:
        blocks.append(across_section(result, result.across))
    blocks += [views.plan_view(result), _record(result), MORE]
    kind = _KINDS[result.kind]
    table = _for_notebook(result, few)
    return scenario_report(result, kind, blocks, table, compares_with_baseline=True)


def evaluation_report(given: GivenEvaluation) -> Report:
    """Only a summary: the plan beside the baseline, and the gravest limits that it breaks."""
    effect = given.effect
    broken = fault_sentences(given.scenario.network, given)[:_MOST_IN_SUMMARY]
    table = replace(joined_table(effect), note=" ".join([headline(effect), *broken]))
    return scenario_report(given, _KINDS["evaluate"], [], table, compares_with_baseline=True)


def _opening(result: Result, few: front.FewPlans | None) -> list[Block]:
    """The summary. In a terminal, that of a front sets a few plans side by side."""
    whole = summary(result.effect, _real_figures(result))
    if few is None:
        return [whole]
    count = plural(len(result.both_fronts), "plan")
    lead = Sentence(f"Recommended, of {count}: {headline(result.effect)}", role="lead")
    impact = Sentence(f"Recommended: {impact_sentence(result.effect)}", is_tight=True)
    expresses = [Sentence(line, is_tight=True) for line in express_lines(result.effect)]
    return [on_page(whole), in_terminal(Group([lead, *few.blocks, impact, *expresses]))]


def _real_figures(result: Result) -> RealFigures | None:
    found = result.timetabled
    if found is None:
        return None
    return RealFigures(found.fleet_trains, found.fleet_cars, found.max_train_load_factor)


def _notes(result: Result) -> list[Sentence]:
    """What else must be known of the plan that the summary describes."""
    notes = [proof.timetabled_sentence(result), many_days.holding_sentence(result)]
    if result.across and not (result.holding or result.tried_across):
        notes.append(across_verdict(result.across))
    return [*notes, *verdict.cautions(result), proof.opinion_sentence(result)]


def across_verdict(across: Across) -> Sentence:
    """Whether a plan keeps the load limit on every value."""
    tone: Tone = "bad" if across.overloaded else "good"
    return Sentence(many_days.across_verdict(across), tone, "note", is_tight=True)


def _standing(result: Result) -> Sentence:
    """Whether a given plan is feasible, or how good a search's answer is known to be."""
    if result.kind != "evaluate":
        sentence = proof.proof_sentence(result)
        is_sound = proof.is_proven(result)
    else:
        text, is_sound = proof.feasibility_sentence(result)
        sentence = Sentence(text if result.best.feasible else "")
    return replace(sentence, tone="good" if is_sound else "doubt", role="standing", is_tight=True)


def faults(title: str, scenario: Scenario, plan: Evaluation) -> list[Block]:
    """The limits that a plan breaks. A summary has the gravest."""
    texts = fault_sentences(scenario.network, plan)

    def listed(most: int, where: str) -> Group:
        items = [f"- {text}" for text in texts[:most]]
        if len(texts) > most:
            items.append(f"- and {len(texts) - most} more{where}.")
        heading = Sentence(title, "bad", is_tight=True)
        return Group([heading, *(Sentence(item, is_tight=True) for item in items)], "faults")

    if not texts:
        return []
    return [
        only_in(listed(_MOST_IN_SUMMARY, ""), "summary"),
        on_page(listed(_MOST_ON_PAGE, "")),
        in_details(listed(_MOST_FAULTS, ", which --json lists")),
    ]


def _details(result: Result) -> list[Block]:
    """What a terminal has in place of the views of a page. The paper's case keeps its Table 3."""
    scenario = result.scenario
    form = form_for(scenario)
    rest: list[Block] = [
        *form.comparison(result),
        Sentence(wording.weights_sentence(scenario)),
        stations_table(result.effect),
        *faults(f"The {wording.baseline_name(scenario)} breaks:", scenario, result.baseline),
        Sentence(front.front_sentence(result) if result.kind == "pareto" else "", is_tight=True),
    ]
    if result.kind != "evaluate":
        rest.append(Sentence(f"Method {_method(result)}: {proof.effort(result)}."))
    published = form.published(result) if result.kind == "weighted" else []
    return [only_in(Group(published), "summary"), in_details(Group(rest))]


def across_section(result: Result, across: Across) -> Section:
    """The plan on each value. For a given plan that is the question, so it opens the report."""
    ranges = Sentence(many_days.across_ranges(across))
    opening: list[Block] = [beyond_summary(ranges)]
    if result.tried_across:
        opinion = replace(proof.tried_opinion_sentence(result, across), is_tight=True)
        opening = [across_verdict(across), opinion, ranges, BlankLine()]
    plots = Group(figures.across_figures(across) if len(across.trials) > 1 else [], "columns")
    tables = Fold([plots, *many_days.across_tables(across)], f"By {across.column}", "across")
    title = "The recommended plan across" if result.kind == "pareto" else "Across"
    return Section([*opening, tables], f"{title} {across.column}", "across")


def _record(result: Result) -> Section:
    history: list[Block] = []
    if result.history and result.kind == "weighted":
        figure = Figure({"convergence": figures.convergence([result])})
        history.append(Fold([figure], "How the search got there", "history"))
    return views.record_section(result.scenario, _run_facts(result), more=history)


def _method(result: Result) -> str:
    return result.method if result.method == "exact" else f"{result.method}, seed {result.seed}"


def _run_facts(result: Result) -> list[Fact]:
    name = wording.baseline_name(result.scenario).capitalize()
    broken = fault_sentences(result.scenario.network, result.baseline)[:_MOST_IN_SUMMARY]
    facts = [(f"{name} breaks", text) for text in broken]
    facts.append(("Score", wording.weights_sentence(result.scenario)))
    if result.kind != "evaluate":
        facts.append(("Search", f"method {_method(result)}, {proof.effort(result)}"))
    if result.settings:
        facts.append(("Settings", wording.key_values(result.settings)))
    return facts + views.narrowing(result.restriction.given() | result.scenario.caps)


def _for_notebook(result: Result, few: front.FewPlans | None) -> TextTable:
    if few:
        table = few.table
    else:
        table = joined_table(result.effect, _real_figures(result), is_summary=True)
    return replace(table, note=f"{headline(result.effect, result.timetabled)} {table.note}".strip())
