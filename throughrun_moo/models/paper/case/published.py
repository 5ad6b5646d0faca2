"""The load factors that the paper quotes in its text.

Its tables are the reference plans of the bundled scenarios.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.paper.passengers import LoadProfile, load_profile
from throughrun_moo.models.paper.scoring import PaperScorer

PEAK = "beijing-peak"
OFF_PEAK = "beijing-offpeak"
TABLE_3 = ("Table 3, independent", "Table 3")
TABLE_4 = ("Table 4, independent", "Table 4")


@dataclass(frozen=True)
class QuotedLoad:
    """A load factor that the paper gives for one direction of one plan."""

    reference: str
    direction: Literal[0, 1]
    """Up or down."""
    statistic: Literal["highest", "lowest", "mean"]
    value: float

    def recomputed(self, scenario: Scenario, profile: LoadProfile) -> float:
        """Its value in its plan's loads. The mean is that of the paper's equation 6."""
        loads = profile.load_factors[:, self.direction][profile.served]
        km = (profile.served * scenario.pair.section_km)[profile.served]
        mean = np.average(loads, weights=km)
        statistics = {"highest": loads.max(), "lowest": loads.min(), "mean": mean}
        return float(statistics[self.statistic])


QUOTED_LOADS = (
    QuotedLoad(TABLE_3[0], 0, "highest", 1.1707),
    QuotedLoad(TABLE_3[1], 0, "highest", 1.1175),
    QuotedLoad(TABLE_3[0], 0, "lowest", 0.1206),
    QuotedLoad(TABLE_3[1], 0, "lowest", 0.2292),
    QuotedLoad(TABLE_3[0], 0, "mean", 0.7554),
    QuotedLoad(TABLE_3[1], 0, "mean", 0.7413),
    QuotedLoad(TABLE_4[0], 0, "lowest", 0.0569),
    QuotedLoad(TABLE_4[1], 0, "lowest", 0.1329),
    QuotedLoad(TABLE_4[0], 1, "lowest", 0.0137),
    QuotedLoad(TABLE_4[1], 1, "lowest", 0.0319),
)


def published_loads(scenario: Scenario) -> list[LoadProfile]:
    """The loads of each of a scenario's reference plans."""
    scorer = PaperScorer(scenario)
    rows = [scorer.row(reference.paper_plan) for reference in scenario.references]
    return [load_profile(scorer, row) for row in rows]
