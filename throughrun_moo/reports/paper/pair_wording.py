"""The paper's two lines and their junction, in labelled lines."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Fact


def track_facts(scenario: Scenario) -> list[Fact]:
    """Lines A and B, each in its up direction, and how they meet."""
    pair = scenario.pair
    facts = [
        (
            f"Line {letter}",
            f"{line.name}: {len(line.names)} stations and {line.length_km:.1f} km, up from "
            f"{pair.shown(line.names[0])} to {pair.shown(line.names[-1])}. "
            f"Turn-backs: {'; '.join(map(pair.shown_in_full, turnbacks))}.",
        )
        for letter, line, turnbacks in zip("AB", pair.lines, pair.turnbacks, strict=True)
    ]
    return [*facts, ("Junction", f"{pair.shown_in_full(pair.junction)} ({pair.shape})")]
