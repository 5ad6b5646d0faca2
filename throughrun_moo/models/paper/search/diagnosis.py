"""Where nothing is feasible: the verdict, and then what would help."""

from collections.abc import Sequence
from functools import partial

from throughrun_moo.domain.errors import RefusalError, listing
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.models.paper.search.feasibility import find_feasible, overfull_section
from throughrun_moo.models.paper.search.remedies import Question, find_remedies
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search.settings import Restriction
from throughrun_moo.search.stopping import WORK_PER_SECOND, WorkBudget

_ADVICE_WORK = 2.5 * WORK_PER_SECOND
_UNCHECKED_SHOWN = 5


def advice_budget() -> WorkBudget:
    """The work that one run may spend on advice."""
    return WorkBudget(_ADVICE_WORK)


def runs_apart(model: PaperScorer, restriction: Restriction) -> bool:
    """Whether a plan without through trains is feasible, with the restriction's formations."""
    same_trains = Restriction(formations=restriction.formations)
    apart = PaperSpace(model.scenario, same_trains, through=False)
    return find_feasible(model, apart)[0] is not None


def no_feasible_plan(
    model: PaperScorer, space: PaperSpace, budget: WorkBudget | None = None
) -> RefusalError:
    """The error for a space without a feasible plan.

    Args:
        model: The demand and the limits.
        space: The plans with through trains that were looked at.
        budget: The work for the advice, where several errors share it.
    """

    def advise() -> str:
        advice = _advice(Question([model], space.restriction), "a plan", budget or advice_budget())
        if runs_apart(model, space.restriction):
            advice += "\nThe lines can run independently within the limits as they are."
            advice += " --extra 0 finds the best such plan."
        return advice

    return RefusalError(_verdict(model, space, "plan with through trains"), advise)


def require_feasible_day(
    scenario: Scenario,
    models: Sequence[PaperScorer],
    restriction: Restriction,
    same_formations: bool,
) -> None:
    """Refuse before any search if no one route suits all periods, whatever their formations.

    Args:
        scenario: The day.
        models: One for each of its periods.
        restriction: The formations and the route that are allowed.
        same_formations: Whether the search will keep train lengths, which the advice ignores.
    """
    question = day_question(models, restriction)
    if question.answer():
        return
    names = {model: period.name for model, period in zip(models, scenario.periods, strict=True)}
    needy = [model for model in models if not runs_apart(model, restriction)]
    space = PaperSpace(scenario, restriction)
    if hopeless := [model for model in needy if find_feasible(model, space)[0] is None]:
        verdict = (
            f"Nothing is feasible in {listing(names[model] for model in hopeless)}.\n"
            f"{_verdict(max(hopeless, key=_highest_load), space, 'plan')}"
        )
    else:
        verdict = (
            f"{scenario.source}: each period has a feasible plan, but no allowed pair of "
            f"turn-backs suits them all. These need through trains: "
            f"{listing(names[model] for model in needy)}. Try them singly with weighted --period."
        )
    goal = "a day whose formations may change" if same_formations else "the day"
    raise RefusalError(verdict, partial(_advice, question, goal, advice_budget()))


def day_question(models: Sequence[PaperScorer], restriction: Restriction) -> Question:
    """Whether each period has a plan, without through trains or on one route for them all."""
    return Question(sorted(models, key=_highest_load, reverse=True), restriction, or_apart=True)


def _highest_load(model: PaperScorer) -> float:
    return float(model.assignment.total_loads.max())


def _verdict(model: PaperScorer, space: PaperSpace, kind: str) -> str:
    verdict = f"{model.scenario.place}: no {kind} is feasible."
    overfull = overfull_section(model, space)
    return f"{verdict}\n{overfull}" if overfull else verdict


def _advice(question: Question, goal: str, budget: WorkBudget) -> str:
    remedies = find_remedies(question, budget)
    lines = []
    if remedies.found:
        lines.append(f"Any one of these changes would make {goal} feasible:")
        lines += [f"  - {remedy}" for remedy in remedies.found]
    if remedies.unchecked:
        unchecked = listing(remedies.unchecked, _UNCHECKED_SHOWN)
        lines.append(f"These may or may not help, and would take long to check: {unchecked}.")
    return "\n".join(lines) or (
        "No change to a single limit is enough. Check that the demand is per hour "
        "(demand.hours), or relax several limits together."
    )
