"""Which services passengers wait for."""

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.scoring import Model

_ATTRACTIVE = ((0,), (1,), (2,), (0, 2), (1, 2))
"""The services of each kind of boarding in `Riders`."""


def boardings_by_services(
    scenario: Scenario, evaluation: Evaluation
) -> dict[tuple[str, ...], float]:
    """Boardings an hour in both directions, by the services that a passenger takes the first of.

    Args:
        scenario: Of the paper's model, and of one demand.
        evaluation: A plan on it. The keys hold the names of its services, in its order.
    """
    model = Model(scenario)
    (route,) = model.routes(model.row(evaluation.paper_plan)[None])
    counts = model.tables.boardings[:, route].tolist()
    names = [service.name for service in evaluation.services]
    return {
        tuple(names[service] for service in services): count
        for services, count in zip(_ATTRACTIVE, counts, strict=True)
        if max(services) < len(names)
    }
