"""Plan through-running between two metro lines.

The names listed here are the public interface, and everything else is private. They load on
first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, ThroughRunError
    from throughrun_moo.domain.plan import Plan
    from throughrun_moo.domain.result import Result
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.domain.search import Evolution, Restriction
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.model.paper_rule.evaluator import evaluate
    from throughrun_moo.solvers.paper_plans.day import solve_day
    from throughrun_moo.solvers.problem import ThroughRunProblem
    from throughrun_moo.solvers.solve import solve_pareto, solve_weighted

__version__ = "0.1.0"

__all__ = [
    "Evolution",
    "InputError",
    "NoFeasiblePlanError",
    "Plan",
    "Restriction",
    "Result",
    "Scenario",
    "ThroughRunError",
    "ThroughRunProblem",
    "evaluate",
    "load_scenario",
    "solve_day",
    "solve_pareto",
    "solve_weighted",
]

_HOMES = {
    "domain.errors": ("InputError", "NoFeasiblePlanError", "ThroughRunError"),
    "domain.plan": ("Plan",),
    "domain.result": ("Result",),
    "domain.scenario": ("Scenario",),
    "domain.search": ("Evolution", "Restriction"),
    "inputs.scenario": ("load_scenario",),
    "model.paper_rule.evaluator": ("evaluate",),
    "solvers.paper_plans.day": ("solve_day",),
    "solvers.problem": ("ThroughRunProblem",),
    "solvers.solve": ("solve_pareto", "solve_weighted"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
