"""Caps on objectives. A front holds the best plans under any such cap, so it need only be cut."""

import numpy as np

from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, argument
from throughrun_moo.domain.objectives import OBJECTIVES, TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.settings import SearchSettings


class FrontCaps:
    """Those of one search.

    Args:
        evaluator: Scores the plans.
        settings: Their restriction sets the caps, if there are any.
    """

    def __init__(self, evaluator: Evaluator, settings: SearchSettings) -> None:
        self._evaluator = evaluator
        self._keys = evaluator.ranking.keys
        self._caps = settings.restriction.objective_caps
        if self._caps and settings.kind == "weighted":
            raise InputError("max_time_h and max_car_km cut a front. Give them to solve_pareto.")
        for objective in OBJECTIVES:
            if objective.key in self._caps and objective not in settings.objectives:
                raise InputError(
                    f"{argument(f'max_{objective.key}')} cuts a front that has "
                    f"{objective.weight} among its objectives. Add {objective.weight} to "
                    f"{argument('objectives')}, or leave the cap out."
                )

    def admit(self, objectives: Floats) -> Bools:
        """Which plans of (plan, objective) keep them."""
        most = np.array([self._caps.get(key, np.inf) for key in self._keys])
        return np.asarray((objectives <= most * (1 + TOLERANCE)).all(axis=1))

    def cut(self, rows: Ints) -> Ints:
        """The plans that keep them."""
        if not (self._caps and len(rows)):
            return rows
        return rows[self.admit(self._evaluator.score(rows).objectives)]

    def require_some(self, rows: Ints, own_plans_do: bool) -> Ints:
        """As `cut`, where none is an error that says how near the front comes.

        Args:
            rows: The front.
            own_plans_do: Whether a plan of the lines' own services alone keeps the caps.
        """
        if len(kept := self.cut(rows)):
            return kept
        scenario = self._evaluator.scenario
        objectives = self._evaluator.score(rows).objectives
        least = dict(zip(self._keys, objectives.min(axis=0), strict=True))
        asked = " and ".join(f"{key} of at most {cap:,.10g}" for key, cap in self._caps.items())
        reached = " and ".join(f"{key} is {least[key]:,.1f}" for key in self._caps)
        other = ""
        if own_plans_do:
            other = f", or add {argument('extra', 0)}: the lines' own services keep it"
        raise NoFeasiblePlanError(
            f"{scenario.place}: no plan {scenario.search_scope} that was found has {asked}. The "
            f"least {reached}. Raise a cap{other}."
        )
