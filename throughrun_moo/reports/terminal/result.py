"""A plan or a front, in the terminal."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation, gravest_first
from throughrun_moo.reports.choice import tables_for
from throughrun_moo.reports.tables.rivals import with_distinct_names
from throughrun_moo.reports.terminal.across import print_across
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import proof, verdict, wording
from throughrun_moo.reports.words.impact import stations_sheet
from throughrun_moo.reports.words.many_days import across_sheets, across_verdict, holding_sentences
from throughrun_moo.reports.words.measures import main_figures
from throughrun_moo.reports.words.proof import opinion_sentence, shown_opinion, timetabled_sentences
from throughrun_moo.study.many_days import Across
from throughrun_moo.study.result import Result

_MOST_VIOLATIONS = 40
_MOST_OF_BASELINE = 3


def print_result(result: Result) -> None:
    """The verdict, the tables, who gains and loses, and how good the plan is known to be."""
    result = with_distinct_names(result)
    across = result.across
    scenario = result.scenario
    terminal = Terminal()
    terminal.heading(scenario.name, scenario.demand.label, wording.baseline_caveat(scenario))
    terminal.verdict(verdict.verdict(result))
    terminal.paragraph(timetabled_sentences(result))
    terminal.paragraph(holding_sentences(result))
    if across and across.overloaded and not result.holding:
        terminal.paragraph(across_verdict(across), "red")
    for caution in verdict.cautions(result):
        terminal.paragraph(caution, "yellow")
    terminal.paragraph(verdict.money_sentence(result))
    if opinion := shown_opinion(result):
        terminal.paragraph(opinion_sentence(result), "red" if opinion.overloaded else "")
    if result.kind == "pareto":
        terminal.paragraph(f"Its figures: {main_figures(result.subject)}.")
        terminal.paragraph(_front_sentence(result))
        tables_for(scenario).print_notable(terminal, result)
    else:
        tables_for(scenario).print_comparison(terminal, result)
    terminal.paragraph(wording.weights_sentence(scenario))
    terminal.sheet(stations_sheet(scenario, result.impact))
    opening = f"The {wording.baseline_name(scenario)} breaks"
    _print_violations(terminal, opening, result.baseline, _MOST_OF_BASELINE)
    if result.kind == "evaluate":
        _print_feasibility(terminal, result, across)
        return
    if across:
        terminal.say()
        for sheet in across_sheets(across):
            terminal.sheet(sheet)
    seed = "" if result.method == "exact" else f", seed {result.seed}"
    terminal.say(f"Method {result.method}{seed}: {proof.effort(result)}.")
    terminal.say(proof.proof_sentence(result), "green" if proof.is_proven(result) else "yellow")


def _front_sentence(result: Result) -> str:
    noun = wording.extras_noun(result.scenario)
    return (
        f"The front holds {plural(len(result.plans), 'plan')}. None that the search scored "
        "beats one of them in passenger time, imbalance, car-km and fleet at once. The front "
        f"without {noun} holds {len(result.independent_plans):,}."
    )


def _print_feasibility(terminal: Terminal, result: Result, across: Across | None) -> None:
    if result.best.feasible:
        text, is_sound = proof.feasibility_sentence(result, across)
        terminal.say(text, "green" if is_sound else "yellow")
    _print_violations(terminal, "This plan is infeasible. It breaks", result.best, _MOST_VIOLATIONS)
    if across:
        print_across(across)


def _print_violations(terminal: Terminal, opening: str, evaluation: Evaluation, most: int) -> None:
    if broken := gravest_first(evaluation):
        terminal.say(f"{opening} {plural(len(broken), 'limit')}:", "red")
        for violation in broken[:most]:
            terminal.say(f"- {violation.message}.")
        if len(broken) > most:
            terminal.say(f"- and {len(broken) - most} more, which --json lists.")
