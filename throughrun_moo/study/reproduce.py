"""Recomputes what the paper prints, keeping apart what each figure rests on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Reference, Scenario
from throughrun_moo.inputs.scenario import load_scenario
from throughrun_moo.models.model import model_for
from throughrun_moo.models.paper.case.fit import fit_demand
from throughrun_moo.models.paper.case.published import (
    OFF_PEAK,
    PEAK,
    QUOTED_LOADS,
    TABLE_3,
    TABLE_4,
    QuotedLoad,
    published_loads,
)
from throughrun_moo.models.paper.passengers import LoadProfile
from throughrun_moo.scoring.ranking import Ranking
from throughrun_moo.search.settings import Evolution, Restriction
from throughrun_moo.search.stopping import require_uninterrupted
from throughrun_moo.study.answers.answer import Answer
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.evaluate import evaluate
from throughrun_moo.study.searching.proof import standing
from throughrun_moo.study.weighted import solve_weighted

_FORMATIONS = ((6,), (3, 6))


@dataclass(frozen=True)
class Row:
    """One published plan."""

    scenario: Scenario
    """Its case, with the weights of its row."""
    reference: Reference
    recomputed: Evaluation
    """On the demand that was fitted to every table."""
    predicted: Evaluation | None
    """On demand fitted to Table 3 alone, for the peak rows that are not in it."""
    loads: LoadProfile

    def printed_score_of(self, printed: Mapping[str, float]) -> float:
        """The score that some printed figures earn under this row's weights. It needs no demand."""
        baseline = self.scenario.references[0].printed
        ranking = Ranking(self.scenario.weights.by_key(), baseline.__getitem__)
        return float(ranking.score(np.array([printed[key] for key in ranking.keys])))


@dataclass(frozen=True)
class Search:
    """The paper's GA over several seeds, and the proven optimum, for one row's weights."""

    row: Row
    formations: tuple[int, ...]
    runs: tuple[Result, ...]
    optimum: Evaluation


@dataclass(frozen=True)
class Miss:
    """A row of Table 5 whose plan loses to another row's, by the paper's own figures."""

    row: Row
    better: Row
    score: float


@dataclass(frozen=True)
class Reproduction(Answer):
    """Every published plan by its name, and the searches under the weights of each."""

    rows: dict[str, Row]
    searches: tuple[Search, ...]

    @property
    def warnings(self) -> list[str]:
        """Those of the bundled scenarios, each once."""
        scenarios = (row.scenario for row in self.rows.values())
        return list(dict.fromkeys(warning for one in scenarios for warning in one.warnings))

    @property
    def credit(self) -> str:
        """A sentence that says whose work the model follows."""
        return model_for(self.table_3[0].scenario).evaluator.credit

    @property
    def table_3(self) -> list[Row]:
        """The peak's plans: independent operation, and then through operation."""
        return [self.rows[name] for name in TABLE_3]

    @property
    def table_4(self) -> list[Row]:
        """The same for the off-peak."""
        return [self.rows[name] for name in TABLE_4]

    @property
    def table_5(self) -> list[Row]:
        """The peak plans that the paper chose under different weights."""
        rows = self.rows.values()
        return [row for row in rows if row.reference.weights and row.scenario.source == PEAK]

    @property
    def misses(self) -> Iterator[Miss]:
        """The rows of Table 5 that another row beats under their own weights."""
        for row in self.table_5:
            scores = [row.printed_score_of(other.reference.printed) for other in self.table_5]
            better = self.table_5[int(np.argmin(scores))]
            if better is not row:
                yield Miss(row, better, min(scores))

    @property
    def quoted_loads(self) -> list[tuple[QuotedLoad, float]]:
        """Each load that the paper's text quotes, with its recomputed value."""
        found = []
        for quoted in QUOTED_LOADS:
            row = self.rows[quoted.reference]
            found.append((quoted, quoted.recomputed(row.scenario, row.loads)))
        return found


def reproduce(seeds: int, progress: Progress, evolution: Evolution | None = None) -> Reproduction:
    """Recompute every published plan, and repeat the search for each with the paper's GA.

    Args:
        seeds: How many times to run each search, with the seeds from 1 on.
        progress: Hears the share of the searches that is done.
        evolution: Settings in place of the paper's.
    """
    rows = {row.reference.name: row for name in (PEAK, OFF_PEAK) for row in _rows(name)}
    searched = [row for row in rows.values() if row.reference.weights]
    questions = list(product(_FORMATIONS, searched))
    searches: list[Search] = []
    for formations, row in questions:
        progress(len(searches) / len(questions))
        searches.append(_search(row, formations, seeds, evolution))
    return Reproduction(rows, tuple(searches))


def _search(
    row: Row, formations: tuple[int, ...], seeds: int, evolution: Evolution | None
) -> Search:
    """Run the paper's GA with each seed, and then check all the runs by one exact search."""
    solve = partial(solve_weighted, row.scenario, restriction=Restriction(formations=formations))
    runs = []
    for seed in range(1, seeds + 1):
        run = solve("paper", seed, evolution=evolution, check=False)
        require_uninterrupted(run)  # part of a reproduction would mislead
        runs.append(run)
    exact = solve("exact")
    require_uninterrupted(exact)
    checked = (replace(run, proof=standing(run.best, exact.best)) for run in runs)
    return Search(row, formations, tuple(checked), exact.best)


def _rows(name: str) -> Iterator[Row]:
    scenario = load_scenario(name)
    seen = [reference for reference in scenario.references if reference.name in TABLE_3]
    fitted = Demand(fit_demand(scenario, seen), "reconstructed") if seen else None
    for reference, loads in zip(scenario.references, published_loads(scenario), strict=True):
        own = scenario.with_weights(reference.weights)
        predicted = None
        if fitted and reference not in seen:
            predicted = evaluate(replace(own, demand=fitted), reference.plan)
        yield Row(own, reference, evaluate(own, reference.plan), predicted, loads)
