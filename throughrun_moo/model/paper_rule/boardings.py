"""Which services passengers wait for."""

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator

_ATTRACTIVE = ((0,), (1,), (2,), (0, 2), (1, 2))
"""The services of each kind of boarding in `Riders`."""


def boardings_by_services(
    evaluator: Evaluator, evaluation: Evaluation
) -> dict[tuple[str, ...], float]:
    """Boardings an hour in both directions, by the services that a passenger takes the first of.

    Args:
        evaluator: Of the paper's model.
        evaluation: A plan that it scored. The keys hold the names of its services, in its order.
    """
    if not isinstance(evaluator, PaperEvaluator):
        raise TypeError("this is an evaluator of the network model")
    model = evaluator.model
    (route,) = model.routes(evaluator.row(evaluation.plan)[None])
    counts = model.tables.boardings[:, route].tolist()
    names = [service.name for service in evaluation.services]
    return {
        tuple(names[service] for service in services): count
        for services, count in zip(_ATTRACTIVE, counts, strict=True)
        if max(services) < len(names)
    }
