"""The evolutionary methods' parameters and their defaults."""

from dataclasses import dataclass
from typing import NamedTuple

from throughrun_moo.search.settings import SearchSettings


@dataclass(frozen=True)
class GeneticParameters:
    """`Evolution`, with the method's defaults filled in."""

    population: int
    generations: int
    crossover: float
    mutation: float
    evaluations: int
    local_search: bool


class _Defaults(NamedTuple):
    population: int
    generations: int
    crossover: float
    mutation: float
    evaluations_per_child: int
    """The default budget is this, times the population, times the generations."""
    local_search: bool = True


_METHODS = {  # the first row has the settings of the paper
    "paper": _Defaults(50, 500, 0.3, 0.2, 1_000, False),  # a budget that it never reaches
    "ga": _Defaults(50, 50, 0.9, 0.9, 10),
    "nsga2": _Defaults(100, 50, 0.9, 0.9, 20),
}


def parameters_for(settings: SearchSettings, per_child: int | None = None) -> GeneticParameters:
    """The parameters of one run.

    Args:
        settings: Have the method, and what the user has set.
        per_child: Replaces the method's `evaluations_per_child`.
    """
    asked = settings.evolution
    default = _METHODS[settings.method]
    population = asked.population or default.population
    generations = asked.generations or default.generations
    per_child = per_child or default.evaluations_per_child
    return GeneticParameters(
        population=population,
        generations=generations,
        crossover=default.crossover if asked.crossover is None else asked.crossover,
        mutation=default.mutation if asked.mutation is None else asked.mutation,
        evaluations=asked.evaluations or per_child * population * generations,
        local_search=asked.local_search and default.local_search,
    )
