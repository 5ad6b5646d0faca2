"""Either model as a pymoo problem, for use with pymoo's own algorithms."""

from collections.abc import Iterable, Mapping
from typing import Any

from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import chosen_objectives
from throughrun_moo.domain.scenario import AnyPlan, Scenario, require_scenario
from throughrun_moo.models.model import evaluator_for, solver_for


class ThroughRunProblem(ElementwiseProblem):
    """Minimise some objectives, T, U, S and W by default; or with `weights`, the score X.

    The variables are named as the columns of a result's DataFrame. Each constraint value is the
    share by which a limit is exceeded, starting with the load of each service.

    Args:
        scenario: Of one demand, in either model.
        weights: As for `solve_weighted`.
        objectives: As for `solve_pareto`. They are the columns of F, in their order.
        keywords: Those of pymoo's `Problem`, such as `elementwise_runner`.
    """

    def __init__(
        self,
        scenario: Scenario,
        weights: Iterable[float] | None = None,
        *,
        objectives: str | Iterable[str] | None = None,
        **keywords: Any,
    ) -> None:
        require_scenario(scenario)
        if weights is not None and objectives is not None:
            raise InputError("`weights` give one score, and `objectives` several. Leave one out.")
        front = chosen_objectives(objectives)
        self._evaluator = evaluator_for(scenario.with_weights(weights), front)
        self._solver = solver_for(self._evaluator)
        variables = {
            name: Integer(bounds=(values[0], values[-1]))
            if isinstance(values, range)
            else Choice(options=values)
            for name, values in self._solver.variables().items()
        }
        super().__init__(
            vars=variables,
            n_obj=len(front) if weights is None else 1,
            n_ieq_constr=self._evaluator.limit_count,
            **keywords,
        )

    def plan(self, x: Mapping[str, Any]) -> AnyPlan:
        """What one of pymoo's solutions stands for: a `Plan`, or on a network, its services."""
        return self._solver.plan_of(x)

    def _evaluate(self, x: Mapping[str, Any], out: dict[str, Any], *_: Any, **__: Any) -> None:
        rows = self._solver.row_of(x)[None]
        objectives, excess = self._evaluator.score(rows)
        ranking = self._evaluator.ranking
        out["F"] = (
            ranking.on_front(objectives)[0] if self.n_obj > 1 else ranking.score(objectives.T)
        )
        out["G"] = excess[0]
