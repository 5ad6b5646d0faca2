"""The words that all reports share: the names of things, and lists."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import groupby

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.blocks import Sentence, caveat

RECONSTRUCTED_DEMAND = (
    "The paper's demand is unpublished. The demand here is reconstructed from its printed "
    "figures, and says nothing certain about Beijing's real demand."
)
_MOST_VALUES = 10
_LEAST_IN_A_ROW = 4


def baseline_name(scenario: Scenario) -> str:
    """What to call the baseline. One that is derived may be far from what runs."""
    return "derived baseline" if scenario.baseline_is_derived else "baseline"


def baseline_title(scenario: Scenario) -> str:
    """For the head of its column. Only one that is stated is known to run."""
    if scenario.closed:
        return "Cut back"
    return "Derived baseline" if scenario.baseline_is_derived else "Today"


def baseline_words(scenario: Scenario) -> str:
    """The same within a sentence."""
    if scenario.closed:
        return "the cut-back service"
    return "the derived baseline" if scenario.baseline_is_derived else "today's service"


def baseline_heading(scenario: Scenario) -> str:
    """`baseline_title` for a narrow column."""
    return baseline_title(scenario).replace(" baseline", "\nbaseline")


def baseline_caveat(scenario: Scenario) -> Sentence:
    """What a derived baseline is; or nothing, for a stated one."""
    if not scenario.baseline_is_derived:
        return caveat("")
    derived = [period.name for period in scenario.periods if not period.baseline]
    which = f" of {some(derived)}" if 0 < len(derived) < len(scenario.periods) else ""
    return caveat(
        f"The baseline{which} is derived from the demand: the longest trains, as seldom as the "
        "limits allow.",
        "State the service that runs under [baseline].",
    )


def closed_words(scenario: Scenario) -> str:
    """Such as `Red between Mill and Quay`; or nothing, without a closure."""
    network = scenario.network
    parts = []
    for start, end, line, sections in scenario.closures.stretches:
        sharing = sorted({n for section in sections for n in network.section_lines[section]})
        names = [network.lines[n].name for n in sharing]
        others = joined([network.label(name) for name in names if name != line])
        ends = f"between {network.shown(start)} and {network.shown(end)}"
        parts.append(f"{network.label(line)} {ends}" + f" (which cuts {others} too)" * bool(others))
    return joined(parts, ", and ")


def closure_caveat(scenario: Scenario) -> Sentence:
    """What is closed; or nothing."""
    text = f"Closed: {closed_words(scenario)}. Every service is cut back to where it can turn."
    return caveat(text if scenario.closed else "")


def trips_words(trips: float) -> str:
    """Such as `1,204 trips`. Only none is called 0."""
    return plural(max(round(trips), trips > 0), "trip")


def baseline_origin(scenario: Scenario) -> str:
    """Where the baseline comes from."""
    return "stated" if scenario.baseline else "derived from the demand"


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


def least_to_most(values: Sequence[float], written: Callable[[float], str] = str) -> str:
    """Such as `4 to 6`; or `4`, if both ends are `written` alike."""
    return " to ".join(dict.fromkeys(map(written, (min(values), max(values)))))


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
    return extra.through and not (extra.short_turns or extra.express) and extra.candidates is None


def extras_noun(scenario: Scenario) -> str:
    """What to call all that runs beside the lines' own services."""
    return "through trains" if only_through(scenario) else "extra services"


def extras_word(scenario: Scenario) -> str:
    """`extras_noun` in one word, for the head of a column."""
    return "through" if only_through(scenario) else "extras"


def independent_name(scenario: Scenario, proven: bool = True) -> str:
    """What to call `best_independent`, such as `best without through trains`."""
    return f"best {'' if proven else 'found '}without {extras_noun(scenario)}"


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


def stations_words(network: Network, route: Route, stations: Collection[str]) -> str:
    """Some of a route's, in its order. Four or more in a row are `the 4 stations from A to D`."""
    parts: list[str] = []
    for is_among, group in groupby(route.stations, stations.__contains__):
        names = [network.shown(station) for station in group if is_among]
        if len(names) >= _LEAST_IN_A_ROW:
            names = [f"the {len(names)} stations from {names[0]} to {names[-1]}"]
        parts += names
    return joined(parts)


def skipping_words(network: Network, route: Route) -> str:
    """Such as `, skipping A and B`; or nothing, for a route that stops everywhere."""
    return f", skipping {stations_words(network, route, route.skips)}" if route.skips else ""


def span_words(network: Network, route: Route) -> str:
    """`route_words`, and any stations that it skips."""
    return route_words(network, route) + skipping_words(network, route)


def kind_word(route: Route) -> str:
    """What an extra service is, such as `short-turn`."""
    return "express" if route.skips else route.kind


def trains_between(network: Network, route: Route) -> str:
    """Such as `through trains between X and Y`."""
    where = route_words(network, route, "between {} and {}")
    skipping = skipping_words(network, route)
    if route.kind == "own":
        return f"{route.label(network)} trains {where}{skipping}"
    names = {
        section: name
        for line, sections in zip(network.lines, network.line_sections, strict=True)
        for section, name in zip(sections, line.track_names or (), strict=False)
        if name and section in network.parallel_sections
    }
    tracks = list(dict.fromkeys(repr(names[n]) for n in route.sections if n in names))
    on_track = f" on track {joined(tracks)}" if tracks else ""
    return f"{kind_word(route)} trains {where}{on_track}{skipping}"


def service_title(network: Network, route: Route) -> str:
    """A line's name. An extra service has its name or else its kind, and where it runs."""
    if route.kind == "own":
        return route.label(network)
    if route.is_named_by_ends:
        where = route_words(network, route) if route.skips else route.label(network)
        return f"{kind_word(route).capitalize()}: {where}"
    return f"{route.label(network)}: {route_words(network, route)}"


def assignment_noun(scenario: Scenario) -> str:
    """What a network's search counts. Under crowding, each plan takes several assignments."""
    return "plan" if scenario.feels_crowding else "assignment"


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
