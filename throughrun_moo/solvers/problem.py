"""The model as a pymoo problem, for use with pymoo's own algorithms."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer

from throughrun_moo.domain.plan import SERVICES, Plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.solvers.paper_plans.diagnosis import no_feasible_plan
from throughrun_moo.solvers.paper_plans.space import PaperSpace


class ThroughRunProblem(ElementwiseProblem):
    """Minimise T, U, S and W; or, when `weights` are given, the score X.

    The variables are named as the fields of `Plan`. Each constraint value is the share by which
    a limit is exceeded: the load of services A, B and through, the frequency on lines A and B,
    and then any turn-back capacities and the fleet cap.
    """

    def __init__(self, scenario: Scenario, weights: Iterable[float] | None = None) -> None:
        self._evaluator = evaluator = PaperEvaluator.of(scenario.with_weights(weights))
        space = PaperSpace(scenario)
        if not space.size:
            raise no_feasible_plan(evaluator.model, space)
        variables: dict[str, Any] = {
            f"frequency_{service}": Integer(bounds=(int(low), int(high)))
            for service, low, high in zip(SERVICES, space.low, space.high, strict=True)
        }
        variables["from_station"] = Choice(options=list(scenario.pair.turnbacks[0]))
        variables["to_station"] = Choice(options=list(scenario.pair.turnbacks[1]))
        for service, formations in zip(SERVICES, space.formations, strict=True):
            variables[f"cars_{service}"] = Choice(options=formations.tolist())
        super().__init__(
            vars=variables, n_obj=4 if weights is None else 1, n_ieq_constr=evaluator.limits.count
        )

    def plan(self, x: Mapping[str, Any]) -> Plan:
        """The plan that one of pymoo's solutions stands for."""
        f1, f2, f3, n0, n1, m1, m2, m3 = (x[name] for name in self.vars)
        return Plan(int(f1), int(f2), int(f3), str(n0), str(n1), int(m1), int(m2), int(m3))

    def _evaluate(self, x: Mapping[str, Any], out: dict[str, Any], *_: Any, **__: Any) -> None:
        evaluator = self._evaluator
        scores = evaluator.model.score(evaluator.model.row(self.plan(x))[None])
        out["F"] = (
            scores.matrix[0]
            if self.n_obj > 1
            else evaluator.weighted_score.score(scores.objectives)
        )
        out["G"] = np.concatenate(evaluator.limits.excess(scores))
