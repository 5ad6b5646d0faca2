"""What a result says when its plan was chosen for surviving its timetable."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.costs import cost_words
from throughrun_moo.reports.measures import change
from throughrun_moo.reports.wording import plan_code
from throughrun_moo.study.result import Result, Timetabled


def timetabled_sentences(result: Result) -> str:
    """What the timetable gives, and what asking for it costs; or nothing, if none was asked for."""
    found = result.timetabled
    if found is None:
        return ""
    limit = result.scenario.operation.train_load_limit
    plan = result.best
    standing = f", and {found.standing_h:,.1f} h on trains that stand" * (found.standing_h >= 0.05)
    return (
        f"Timetabled: its fullest train is {found.max_train_load_factor:.1%} full, within the "
        f"limit of {limit:.1%}. The other figures are the model's. Real departures need "
        f"{plural(found.fleet_trains, 'train')} and {plural(found.fleet_cars, 'car')}, and give "
        f"{found.wait_h:,.1f} h of waiting ({change(found.wait_h, plan.wait_h)}){standing}. "
        f"{_cost_sentence(result, found)}"
    )


def unproven_sentence(result: Result, found: Timetabled) -> str:
    """For a plan that is not proven to be the best of those that survive."""
    opening = "Not proven: "
    if result.interrupted:
        cause = "the time limit ended the search" if result.timed_out else "it was interrupted"
        return f"{opening}{cause}, so a better plan may survive its timetable."
    if not found.model_best.beats(result.best):
        return f"{opening}no better plan was found, with a timetable or without, but one may exist."
    return (
        f"{opening}of the {plural(found.plans_tried, 'plan')} tried, none that scores better was "
        "given a timetable within the limits, but a longer search might find one."
    )


def _cost_sentence(result: Result, found: Timetabled) -> str:
    plan = result.best
    rival = found.model_best
    name = "proven optimum" if found.model_best_proven else "best plan found"
    if not rival.beats(plan):
        return f"It is also the model's {name}, so asking for a timetable costs no score."
    return (
        f"Against the model's {name}, {plan_code(result.scenario, rival.services)}, the plan costs "
        f"{cost_words(plan, rival)}."
    )
