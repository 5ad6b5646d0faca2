"""A plan or a front, in the terminal."""

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.result import Result
from throughrun_moo.reports import verdict, wording
from throughrun_moo.reports.choice import tables_for
from throughrun_moo.reports.naming import with_distinct_names
from throughrun_moo.reports.terminal.console import Terminal

_MOST_VIOLATIONS = 40
_MOST_OF_BASELINE = 3


def print_result(result: Result) -> None:
    """The best plan, its tables, what it breaks, and how good it is known to be."""
    result = with_distinct_names(result)
    scenario = result.scenario
    best = result.best
    tables = tables_for(scenario)
    terminal = Terminal()
    terminal.heading(scenario.name, scenario.demand.label)
    if result.kind == "pareto":
        terminal.say(
            f"The front holds {wording.plural(len(result.plans), 'plan')}. None that was scored "
            "beats one of them in passenger time, imbalance, car-km and fleet at once. The best "
            "at these weights:"
        )
    terminal.say(wording.plan_sentence(scenario, best.services), "bold")
    terminal.say()
    if result.kind == "pareto":
        tables.print_notable(terminal, result)
    else:
        tables.print_comparison(terminal, result)
    terminal.say(wording.weights_sentence(scenario))
    terminal.say(verdict.gain_sentence(result))
    _print_violations(terminal, "The baseline breaks", result.baseline, _MOST_OF_BASELINE)
    if result.kind == "evaluate":
        if best.feasible:
            terminal.say("This plan is feasible: it keeps every limit.", "green")
        _print_violations(terminal, "This plan is infeasible. It breaks", best, _MOST_VIOLATIONS)
        return
    seed = "" if result.method == "exact" else f", seed {result.seed}"
    terminal.say(f"Method {result.method}{seed}: {verdict.effort(result)}.")
    terminal.say(verdict.proof_sentence(result), "green" if result.proof.proven else "yellow")


def _print_violations(terminal: Terminal, opening: str, evaluation: Evaluation, most: int) -> None:
    if broken := evaluation.violations:
        terminal.say(f"{opening} {wording.plural(len(broken), 'limit')}:", "red")
        for violation in broken[:most]:
            terminal.say(f"- {violation.message}.")
        if len(broken) > most:
            terminal.say(f"- and {len(broken) - most} more, which --json lists.")
