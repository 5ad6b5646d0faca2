"""The commented scenario.toml that `init` writes."""

from statistics import median_low

from jinja2 import Environment, PackageLoader, StrictUndefined

from throughrun_moo.domain.checks import MAX_EXTRA_SERVICES, MAX_FREQUENCY
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.plans.services import Extra
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.gtfs.drafts import NetworkDraft, PairDraft, ScenarioDraft
from throughrun_moo.inputs.tables.keys import toml_value

BASELINE_FILE = "today.csv"
ASSUMED_CARS = max(Operation.formations)
"""A feed does not say how long trains are."""


def scenario_text(network: Network, draft: ScenarioDraft | None) -> str:
    """Its limits are the defaults, widened to allow what runs today."""
    templates = Environment(
        loader=PackageLoader(__package__), undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["toml"] = toml_value
    if isinstance(draft, NetworkDraft):
        return templates.get_template("network.toml.j2").render(_network_values(draft))
    today = draft.frequencies if isinstance(draft, PairDraft) else []
    operation = vars(Operation()) | {
        "min_frequency": min([Operation.min_frequency, *today]),
        "max_frequency": max([Operation.max_frequency, *today]),
    }
    name = f"{' and '.join(line.name for line in network.lines)} lines"
    return templates.get_template("pair.toml.j2").render(
        name=name, draft=draft, operation=operation
    )


def _network_values(draft: NetworkDraft) -> dict[str, object]:
    own = {route.name: count for route, count in draft.services.items() if route.kind == "own"}
    extra = [count for route, count in draft.services.items() if route.kind != "own"]
    trains = draft.section_trains
    # A line without its own service still keeps this many trains on each section.
    thinnest = (
        trains[section]
        for route, count in draft.services.items()
        for section in route.sections
        if not count
    )
    usual = median_low([count for count in own.values() if count] or extra)
    least = max(min(Operation.min_frequency, usual, *thinnest), 1)
    most = min(max(Operation.max_frequency, *trains.values()), MAX_FREQUENCY)
    regular_extras = sum(count >= least for count in extra)
    return {
        "name": draft.publisher.agency_name or "A network from a GTFS feed",
        "draft": draft,
        "operation": vars(Operation()) | {"min_frequency": least, "max_frequency": most},
        "lower_minimums": {name: count for name, count in own.items() if count < least},
        "extra_most": min(max(Extra.most, regular_extras), MAX_EXTRA_SERVICES),
        "extras_today": len(extra),
        "extra_minimum": min([least, *extra]),
        "baseline_file": BASELINE_FILE,
        "cars": ASSUMED_CARS,
    }
