"""In words: how a plan of the paper's model fares if passengers take their quickest way."""

from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.study.day_result import DayResult
from throughrun_moo.study.result import Result

_OPENING = "Second opinion: if passengers take their quickest way, and not the paper's rule,"
_REMEDY = "To plan for such passengers, use --model network."


def shown_opinion(result: Result) -> SecondOpinion | None:
    """That on the plan which reports describe. Without through trains nobody has a choice."""
    is_apt = result.subject is result.best and result.best.extra_services
    return result.best_route if is_apt else None


def opinion_sentence(result: Result) -> str:
    """The plan's time and its fullest train; or nothing, where there is no second opinion."""
    opinion = shown_opinion(result)
    if opinion is None:
        return ""
    by_choice = f"{opinion.time_h:,.1f}"
    by_rule = f"{result.best.time_h:,.1f}"
    time = f"is then {by_choice} h (not {by_rule})"
    if by_choice == by_rule:
        time = f"stays at {by_rule} h"
    load = _load_words(result.scenario, result.best, opinion)
    return f"{_OPENING} {load}. Passenger time {time}." + f" {_REMEDY}" * opinion.overloaded


def overloads_in_day(result: DayResult) -> bool:
    """Whether the second opinion on some period's plan is over the load limit."""
    return any(opinion.overloaded for opinion in result.best_route)


def day_opinion_sentence(result: DayResult) -> str:
    """The fullest train of the periods with through trains; or nothing, if there are none."""
    if not result.best_route:
        return ""
    periods = zip(result.scenario.periods, result.best.plans, result.best_route, strict=True)
    apt = [(period, plan, opinion) for period, plan, opinion in periods if plan.extra_services]
    if not apt:
        return ""
    period, plan, worst = max(apt, key=lambda one: one[2].max_load_factor)
    text = f"{_OPENING} in {period.title} {_load_words(result.scenario, plan, worst)}."
    if over := [period.name for period, _, opinion in apt if opinion.overloaded]:
        text += f" The limit is broken in: {', '.join(over)}."
        text += f" {_REMEDY}"
    return text


def _load_words(scenario: Scenario, plan: Evaluation, opinion: SecondOpinion) -> str:
    network = scenario.network
    route = next(route for route in plan.routes if route.name == opinion.service)
    trains = f"{route.label(network)}'s own" if route.kind == "own" else "the through"
    start, end = map(network.shown, opinion.section)
    when = "" if opinion.value is None else f" on {opinion.value}"
    return (
        f"{trains} trains are {opinion.max_load_factor:.1%} full from {start} to {end}{when}, "
        f"{'above' if opinion.overloaded else 'within'} the limit of "
        f"{100 * scenario.operation.max_load_factor:g}%"
    )
