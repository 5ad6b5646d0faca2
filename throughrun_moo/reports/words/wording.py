"""The words that all reports share: the names of things, lists, and a plan as a sentence."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route

RECONSTRUCTED_DEMAND = (
    "The paper's demand is unpublished. The demand here is reconstructed from its printed "
    "figures, and says nothing certain about Beijing's real demand."
)
_MOST_IN_FULL = 3
"""A sentence gives the headway and cars of up to this many own services, and extra ones."""
_MOST_NAMED = 6
_MOST_VALUES = 10


def baseline_name(scenario: Scenario) -> str:
    """What to call the baseline. One that is derived may be far from what runs."""
    return "derived baseline" if scenario.baseline_is_derived else "baseline"


def baseline_heading(scenario: Scenario) -> str:
    """`baseline_name` for the head of a narrow column."""
    return baseline_name(scenario).capitalize().replace(" ", "\n")


def baseline_caveat(scenario: Scenario) -> str:
    """What a derived baseline is; or nothing, for a stated one."""
    if not scenario.baseline_is_derived:
        return ""
    derived = [period.name for period in scenario.periods if not period.baseline]
    some = f" of {', '.join(derived)}" if 0 < len(derived) < len(scenario.periods) else ""
    return (
        f"The baseline{some} is derived from the demand: the longest trains, as seldom as the "
        "limits allow. To compare with the service that runs, state it under [baseline]."
    )


def baseline_origin(scenario: Scenario) -> str:
    """Where the baseline comes from."""
    return "stated" if scenario.baseline else "derived from the demand"


def headway(frequency: int) -> str:
    """The time between trains, such as `5 min 27 s`."""
    minutes, seconds = divmod(int(3600 / frequency + 0.5), 60)
    return " ".join(f"{n} {unit}" for n, unit in ((minutes, "min"), (seconds, "s")) if n) or "0 s"


def joined(parts: Sequence[str], before_last: str = " and ") -> str:
    """Such as `a, b and c`."""
    if len(parts) < 2:
        return "".join(parts)
    return ", ".join(parts[:-1]) + before_last + parts[-1]


def some(values: Sequence[str]) -> str:
    """Such as `a, b, c and 20 more`."""
    rest = len(values) - _MOST_VALUES
    listed = ", ".join(values[:_MOST_VALUES])
    return f"{listed} and {rest} more" if rest > 0 else listed


def slashed(values: Iterable[int]) -> str:
    """Such as `10/18/-`, where a dash is a service that does not run."""
    return "/".join(str(value or "-") for value in values)


def key_values(values: Mapping[str, object]) -> str:
    """Settings in a row, such as `seed 1, formations 3 / 6`."""

    def shown(value: object) -> str:
        if isinstance(value, tuple | list):
            return " / ".join(map(str, value))
        return f"{value:g}" if isinstance(value, float) else str(value)

    return ", ".join(f"{key} {shown(value)}" for key, value in values.items())


def only_through(scenario: Scenario) -> bool:
    """Whether every extra service that a search may add runs through."""
    extra = scenario.extra_allowed
    return extra.through and not extra.short_turns and extra.candidates is None


def extras_noun(scenario: Scenario) -> str:
    """What to call all that runs beside the lines' own services."""
    return "through trains" if only_through(scenario) else "extra services"


def extras_word(scenario: Scenario) -> str:
    """`extras_noun` in one word, for the head of a column."""
    return "through" if only_through(scenario) else "extras"


def independent_name(scenario: Scenario, proven: bool = True) -> str:
    """What to call `best_independent`, such as `best without through trains`."""
    return f"best {'' if proven else 'found '}without {extras_noun(scenario)}"


def independent_word(scenario: Scenario) -> str:
    """`independent_name` where there is little room."""
    return f"best, no {extras_word(scenario)}"


def in_line_order(
    network: Network, services: Sequence[RunningService]
) -> list[RunningService | None]:
    """Each line's own service, or None where it runs none, and then the extra services."""
    own = {service.name: service for service in services if service.route.kind == "own"}
    extras = [service for service in services if service.route.kind != "own"]
    return [*(own.get(line.name) for line in network.lines), *extras]


def route_words(network: Network, route: Route, form: str = "{} to {}") -> str:
    """Where a route runs, with a station on the way where its ends leave that open.

    Args:
        network: The track.
        route: Of any kind.
        form: How to put its two ends.
    """
    if route.is_ring:
        return f"round the ring from {network.shown(route.stations[0])}"
    is_on_ring = route.line is not None and network.require_line(route.line).is_ring
    between = route.stations[1:-1]
    via = f" via {network.shown(between[len(between) // 2])}" if is_on_ring and between else ""
    return form.format(*map(network.shown, route.ends)) + via


def trains_between(network: Network, route: Route) -> str:
    """Such as `through trains between X and Y`."""
    return f"{route.kind} trains {route_words(network, route, 'between {} and {}')}"


def plan_sentence(scenario: Scenario, plan: Evaluation) -> str:
    """A plan as an instruction, unless it breaks a limit. That of a large network is summed up.

    Args:
        scenario: Its lines, and what it allows beside their own services.
        plan: A plan of that scenario.
    """
    network = scenario.network
    own = [service for service in plan.services if service.route.kind == "own"]
    broken = plural(len(plan.violations), "limit")
    run = f"This plan, which breaks {broken}, runs" if plan.violations else "Run"
    if extras := plan.extra_services:
        beside = f", beside {_own_words(network, own)}" if own else ""
        sentence = f"{run} {_extra_words(network, extras)}{beside}."
    elif scenario.extra_allowed.most:
        sentence = f"{run} no {extras_noun(scenario)}, and {_own_words(network, own)}."
    else:
        sentence = f"{run} {_own_words(network, own)}."
    running = {service.name for service in own}
    idle = [network.label(line.name) for line in network.lines if line.name not in running]
    if len(idle) == 1:
        return f"{sentence} {idle[0]} has no service of its own."
    if idle:
        named = joined(idle) if len(idle) <= _MOST_NAMED else plural(len(idle), "line")
        return f"{sentence} {named} have no service of their own."
    return sentence


def _how(service: RunningService) -> str:
    return f"(every {headway(service.frequency)}, {plural(service.cars, 'car')})"


def _own_words(network: Network, own: Sequence[RunningService]) -> str:
    if len(own) > _MOST_NAMED:
        frequencies = [service.frequency for service in own]
        least = f"{min(frequencies)} to " if len(set(frequencies)) > 1 else ""
        return f"{least}{plural(max(frequencies), 'train')} an hour on each of {len(own)} lines"
    parts: list[str] = []
    for service in own:
        count = service.frequency if parts else f"{plural(service.frequency, 'train')} an hour"
        how = f" {_how(service)}" if len(own) <= _MOST_IN_FULL else ""
        parts.append(f"{count} on {network.label(service.name)}{how}")
    return joined(parts)


def _extra_words(network: Network, extras: Sequence[RunningService]) -> str:
    if len(extras) > _MOST_IN_FULL:
        kinds = Counter(service.route.kind for service in extras)
        counts = joined([f"{count} {kind}" for kind, count in kinds.items()])
        return f"{len(extras)} extra services ({counts})"
    parts = []
    for service in extras:
        trains = plural(service.frequency, f"{service.route.kind} train")
        where = route_words(network, service.route, "between {} and {}")
        parts.append(f"{trains} an hour {_how(service)} {where}")
    return joined(parts, ", and ")


def plan_code(scenario: Scenario, services: Sequence[RunningService]) -> str:
    """A plan in few words, such as `10/18/11 trains/h, 6/6/6 cars, X to Y`.

    Args:
        scenario: Its lines give the order. The extra services follow them.
        services: As in `Evaluation.services`.
    """
    network = scenario.network
    ordered = in_line_order(network, services)
    frequencies = slashed(service.frequency if service else 0 for service in ordered)
    cars = slashed(service.cars if service else 0 for service in ordered)
    routes = [route_words(network, one.route) for one in services if one.route.kind != "own"]
    where = "; ".join(routes) or f"no {extras_noun(scenario)}"
    return f"{frequencies} trains/h, {cars} cars, {where}"


def weights_sentence(scenario: Scenario) -> str:
    """The weights, and how to read a score."""
    scale = f"The {baseline_name(scenario)} scores 1, and lower is better."
    if scenario.least_cost:
        return f"The score is the operating cost plus the value of passenger time. {scale}"
    pairs = zip(scenario.weights.objectives, scenario.weights, strict=True)
    weights = ", ".join(f"{objective.short_name} {weight:.3g}" for objective, weight in pairs)
    return f"Weights: {weights}. {scale}"


def exact_reach_words(reach: str) -> str:
    """How exact search would fare, from an answer's `exact_reach`."""
    outlooks = {
        "quick": "takes about a second",
        "slow": "is slow",
        "out of reach": "is out of reach",
    }
    return f"exact search {outlooks[reach]}"
