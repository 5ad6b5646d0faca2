"""A scenario's inputs in a few labelled lines."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.wording import key_values


def inputs_summary(scenario: Scenario) -> list[tuple[str, str]]:
    network, operation = scenario.pair, scenario.operation
    rows = [("Scenario", scenario.source)]
    for letter, line, turnbacks in zip("AB", network.lines, network.turnbacks, strict=True):
        rows.append(
            (
                f"Line {letter}",
                f"{line.name}: {len(line.names)} stations and {line.length_km:.1f} km, up from "
                f"{line.names[0]} to {line.names[-1]}. Turn-backs: {'; '.join(turnbacks)}.",
            )
        )
    rows.append(("Junction", f"{network.junction} ({network.shape})"))
    general = {k: v for k, v in vars(operation).items() if isinstance(v, int | float)}
    rows.append(("Operation", key_values({**general, "formations": operation.formations})))
    owners = [f"On {line.name}" for line in network.lines] + ["Through trains"]
    for owner, own in zip(owners, (*operation.lines, operation.through), strict=True):
        if own.given():
            rows.append((owner, key_values(own.given())))
    for line in network.lines:
        if line.run_min:
            rows.append((f"On {line.name}", f"{sum(line.run_min):g} running minutes, from run_min"))
        if capped := {
            s.name: s.max_turnbacks for s in line.stations if s.max_turnbacks is not None
        }:
            rows.append((f"On {line.name}", f"most turn-backs an hour: {key_values(capped)}"))
    rows += [("Read", reading) for reading in scenario.readings]
    return rows + [("Note", note) for note in scenario.notes]
