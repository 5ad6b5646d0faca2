"""Signs that sound input does not mean what its author thinks."""

from throughrun_moo.domain.network import Network
from throughrun_moo.model.evaluation import Judge
from throughrun_moo.model.loads import as_travelled

_LONGEST_USUAL_KM = 50
_DAILY_OVERLOAD = 2.5


def distance_doubts(network: Network) -> list[str]:
    return [
        f"line {line.name!r} is {line.length_km:,.0f} km long, with {mean:,.0f} km between "
        "stations. That looks like metres. If so, head the column position_m instead of km."
        for line in network.lines
        if (mean := line.section_km.mean()) > _LONGEST_USUAL_KM
    ]


def demand_doubts(judge: Judge) -> list[str]:
    """Demand that no service could carry, or that would crush today's, looks daily."""
    operation, baseline = judge.scenario.operation, judge.baseline()
    beyond = any(v.limit == "max_frequency" for v in baseline.violations)
    crushed = baseline.max_load_factor > _DAILY_OVERLOAD * operation.max_load_factor
    if not crushed and (judge.scenario.baseline or not beyond):
        return []
    loads = judge.model.assignment.total_loads
    direction, section = divmod(int(loads.argmax()), loads.shape[1])
    first, second = as_travelled(judge.scenario.network, direction, section)
    return [
        f"{loads.max():,.0f} passengers an hour ride from {first} to {second}, which is more than "
        "the line can carry. The demand looks daily rather than hourly. If so, select one hour "
        "with demand.where, or set demand.hours."
    ]
