"""Plan the services of a metro: through-running, short-turns, frequencies and train lengths.

The names listed here are the public interface, and everything else is private. They load on
first use, so that importing the package is instant.
"""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from throughrun_moo.domain.demand import Demand
    from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, ThroughRunError
    from throughrun_moo.domain.operation import Costs, Crowding, Operation, Overrides
    from throughrun_moo.domain.plans.plan import Plan
    from throughrun_moo.domain.plans.services import Extra, Service
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.domain.track.lines import Line, Link, Station
    from throughrun_moo.domain.track.network import Network
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.search.settings import Evolution, Restriction
    from throughrun_moo.study.answers.result import Result
    from throughrun_moo.study.check import check
    from throughrun_moo.study.compare import compare
    from throughrun_moo.study.day import solve_day
    from throughrun_moo.study.evaluate import evaluate
    from throughrun_moo.study.improve import improve
    from throughrun_moo.study.pareto import solve_pareto
    from throughrun_moo.study.problem import ThroughRunProblem
    from throughrun_moo.study.timetable import make_timetable
    from throughrun_moo.study.weighted import solve_weighted
    from throughrun_moo.study.worth import worth

with suppress(RuntimeError):  # pandas needs it, and it cannot load once the main thread has ended
    import_module("concurrent.futures.thread")

__version__ = "0.2.0"

__all__ = [
    "Costs",
    "Crowding",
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
    "check",
    "compare",
    "evaluate",
    "improve",
    "load_scenario",
    "make_timetable",
    "solve_day",
    "solve_pareto",
    "solve_weighted",
    "worth",
]

_HOMES = {
    "domain.demand": ("Demand",),
    "domain.errors": ("InputError", "NoFeasiblePlanError", "ThroughRunError"),
    "domain.operation": ("Costs", "Crowding", "Operation", "Overrides"),
    "domain.plans.plan": ("Plan",),
    "domain.plans.services": ("Extra", "Service"),
    "domain.scenario": ("Scenario",),
    "domain.track.lines": ("Line", "Link", "Station"),
    "domain.track.network": ("Network",),
    "inputs.scenario": ("load_scenario",),
    "search.settings": ("Evolution", "Restriction"),
    "study.check": ("check",),
    "study.compare": ("compare",),
    "study.day": ("solve_day",),
    "study.evaluate": ("evaluate",),
    "study.improve": ("improve",),
    "study.pareto": ("solve_pareto",),
    "study.problem": ("ThroughRunProblem",),
    "study.answers.result": ("Result",),
    "study.timetable": ("make_timetable",),
    "study.weighted": ("solve_weighted",),
    "study.worth": ("worth",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
