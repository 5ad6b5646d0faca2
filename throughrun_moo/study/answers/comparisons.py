"""What every result sets beside its own plans."""

from collections.abc import Sequence
from typing import Any

from throughrun_moo.domain.errors import located
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.scoring.evaluator import Evaluator


def comparisons(
    evaluator: Evaluator, best: Evaluation, own: Sequence[Evaluation], own_is_proven: bool
) -> dict[str, Any]:
    """The fields of a `Result` that its plans are compared with.

    Args:
        evaluator: Scored the plans.
        best: The result's first plan.
        own: The plans without extra services, best first; or none.
        own_is_proven: Whether no better one exists.
    """
    scenario = evaluator.scenario
    references = []
    for reference in scenario.references:
        with located(f"{scenario.source}, reference {reference.name!r}: "):
            references.append(evaluator.evaluate(reference.plan))
    return {
        "scenario": scenario,
        "evaluator": evaluator,
        "baseline": evaluator.baseline(),
        "best_independent": next(iter(own), None),
        "independent_proven": own_is_proven,
        "references": tuple(references),
        "best_route": evaluator.second_opinion(best),
    }
