"""Plan the services of a metro: through-running, short-turns, frequencies and train lengths.

The names listed here are the public interface, and everything else is private. They load on
first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from throughrun_moo.domain.costs import Costs
    from throughrun_moo.domain.demand import Demand
    from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, ThroughRunError
    from throughrun_moo.domain.extra import Extra
    from throughrun_moo.domain.lines import Line, Link, Station
    from throughrun_moo.domain.network import Network
    from throughrun_moo.domain.operation import Operation, Overrides
    from throughrun_moo.domain.plan import Plan
    from throughrun_moo.domain.result import Result
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.domain.search import Evolution, Restriction
    from throughrun_moo.domain.services import Service
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.model.choice import evaluate
    from throughrun_moo.solvers.day.solve import solve_day
    from throughrun_moo.solvers.problem import ThroughRunProblem
    from throughrun_moo.solvers.solve import solve_pareto, solve_weighted

__version__ = "0.1.0"

__all__ = [
    "Costs",
    "Demand",
    "Evolution",
    "Extra",
    "InputError",
    "Line",
    "Link",
    "Network",
    "NoFeasiblePlanError",
    "Operation",
    "Overrides",
    "Plan",
    "Restriction",
    "Result",
    "Scenario",
    "Service",
    "Station",
    "ThroughRunError",
    "ThroughRunProblem",
    "evaluate",
    "load_scenario",
    "solve_day",
    "solve_pareto",
    "solve_weighted",
]

_HOMES = {
    "domain.costs": ("Costs",),
    "domain.demand": ("Demand",),
    "domain.errors": ("InputError", "NoFeasiblePlanError", "ThroughRunError"),
    "domain.extra": ("Extra",),
    "domain.lines": ("Line", "Link", "Station"),
    "domain.network": ("Network",),
    "domain.operation": ("Operation", "Overrides"),
    "domain.plan": ("Plan",),
    "domain.result": ("Result",),
    "domain.scenario": ("Scenario",),
    "domain.search": ("Evolution", "Restriction"),
    "domain.services": ("Service",),
    "inputs.scenario": ("load_scenario",),
    "model.choice": ("evaluate",),
    "solvers.day.solve": ("solve_day",),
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
