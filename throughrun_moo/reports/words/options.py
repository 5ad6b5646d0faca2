"""The options of a comparison in words, and in one table."""

from collections.abc import Callable, Iterator, Sequence

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.changes import Change
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.blocks import Sentence, TextTable, caveat
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import (
    brief_sentences,
    change_sentence,
    in_words,
    min_unit,
    more_fleet,
    saving,
)
from throughrun_moo.reports.words.impact import lost_minutes, share_words
from throughrun_moo.reports.words.measures import money_measures
from throughrun_moo.study.answers.differences import Differences
from throughrun_moo.study.answers.side_by_side import Option, SideBySide

_MOST_NAMED = 4
_UNKNOWN = "n/a"


def titles(answer: SideBySide) -> list[str]:
    """For the head of each column."""
    return list(answer.names(wording.baseline_title(answer.scenario)).values())


def lead(answer: SideBySide) -> str:
    """The option that does most for riders, or them least harm, and what it takes."""
    today = answer.today
    count = len(answer.options)
    comparable = answer.best_for_riders
    if not comparable:
        which = "No option has" if count > 1 else f"{answer.options[0].name} does not have"
        return f"{which} the base's demand, so riders' time is not compared."
    best = comparable[0]
    text = f"{_for_riders(answer, best)}, with {more_fleet(best.plan, today.plan)}."
    if best.limits_broken or today.limits_broken:
        own = plural(best.limits_broken, "limit") if best.limits_broken else "no limit"
        others = f"{wording.baseline_words(answer.scenario)} breaks {today.limits_broken or 'none'}"
        text += f" It breaks {own}, where {others}."
    if best.doubtful_stations > today.doubtful_stations:
        text += " Its trains may not fit the platforms."
    if count == 1:
        return f"{best.name} {text}"
    does = "does most for riders" if best.helps_riders else "does riders least harm"
    return f"Of {in_words(count, 'option')}, {best.name} {does}. It {text}"


def within_fleet_sentence(answer: SideBySide) -> Sentence:
    """Where the best of several needs more trains or cars: the best that does not."""
    today = answer.baseline
    ranked = [one for one in answer.best_for_riders if one.helps_riders]
    fitting = [
        one
        for one in ranked
        if one.plan.fleet_trains <= today.fleet_trains and one.plan.fleet_cars <= today.fleet_cars
    ]
    if not answer.options[1:] or ranked[:1] == fitting[:1]:
        return Sentence("")
    fleet = f"{plural(today.fleet_trains, 'train')} and {plural(today.fleet_cars, 'car')}"
    if not fitting:
        text = f"None helps riders within {fleet}."
        return Sentence(
            text, role="note", is_tight=True, advice="improve looks for a plan that does."
        )
    text = f"Within {fleet}, {fitting[0].name} does most: it {_for_riders(answer, fitting[0])}."
    return Sentence(text, role="note", is_tight=True)


def _for_riders(answer: SideBySide, option: Option) -> str:
    assert option.impact is not None
    does = []
    if option.new_trips:
        does.append(f"serves {wording.trips_words(option.new_trips)} an hour at its new stations")
    if any(one.stranded_trips for one in answer.columns):
        trips = f"{wording.trips_words(option.stranded_trips)} an hour"
        does.append(f"strands {trips if option.stranded_trips else 'no trip'}")
    is_all = not (option.new_trips or option.stranded_trips or answer.today.stranded_trips)
    riders = "riders" if is_all else "other riders"
    return wording.joined([*does, saving(option.impact.saved_min, option.plan, "s", riders)])


def figures_table(answer: SideBySide, headings: Sequence[str]) -> TextTable:
    """A column for the baseline and for each option, under these headings."""
    rows = _figures(answer)
    cells = [[label, *map(show, answer.columns)] for label, show in rows.items()]
    return TextTable(["", *headings], cells, may_split=True)


def beaten_sentence(answer: SideBySide) -> Sentence:
    """Which options another is at least as good as in every row, and better in some."""
    title = dict(zip(answer.columns, titles(answer), strict=True))
    parts = [
        f"{title[one]} is beaten on every count by {wording.joined([title[by] for by in better])}."
        for one in answer.columns
        if (better := answer.beaten_by(one))
    ]
    detail = "To beat is to be no worse in any row, and better in some."
    return Sentence(" ".join(parts) or "None beats another on every count.", detail=detail)


def cautions(answer: SideBySide) -> list[Sentence]:
    """What keeps some columns from being read like the others."""
    texts = []
    if others := [one.name for one in answer.options if one.has_other_demand]:
        have = "have" if others[1:] else "has"
        texts.append(f"{wording.joined(others)} {have} other demand, so no saving is given.")
    if any(one.stranded_trips or one.new_trips for one in answer.columns):
        texts.append("Savings and losses are those of the trips that have a way in both.")
        if answer.scenario.costs:
            texts.append("Trips that are won or lost have no price, so there is then no net gain.")
    searches = {one.name: one.search for one in answer.options if one.search}
    if searches and answer.most_changes:
        names = wording.joined(list(searches))
        texts.append(
            f"The best plan of at most {in_words(answer.most_changes, 'change')} was sought only "
            f"for {names}. The other columns might gain by some too."
        )
    if unproven := [name for name, one in searches.items() if not one.recommended.proven]:
        texts.append(f"Not proven for {wording.joined(unproven)}: the best found.")
    return [Sentence(text, "doubt", "note", is_tight=True) for text in texts]


def demand_caveats(answer: SideBySide) -> list[Sentence]:
    """Those of the options' own demands, where they are not the base's."""
    labels = {one.name: one.scenario.demand.label for one in answer.options}
    known = ("", answer.scenario.demand.label)
    return [caveat(f"{name}: {label}") for name, label in labels.items() if label not in known]


def what_changes(answer: SideBySide, option: Option, *, in_full: bool = False) -> str:
    """On the track, and then in the service.

    Args:
        answer: Of `compare`.
        option: One of its columns.
        in_full: Whether to give every change, with its old figures.
    """
    network = option.scenario.network

    def of_services(changes: Sequence[Change]) -> list[str]:
        if in_full or not changes:
            return [change_sentence(network, change) for change in changes]
        return [brief_sentences(network, changes)]

    sentences = [*_scenario_sentences(network, option.differences), *of_services(option.changes)]
    if option.scenario.closures.stretches != answer.scenario.closures.stretches:
        closed = wording.closed_words(option.scenario)
        sentences.append(f"Close {closed}, and cut the services back." if closed else "Reopen all.")
    sentences += ["Then:", *of_services(option.later_changes)] if option.later_changes else []
    return " ".join(sentences) or ("" if option is answer.today else "Change nothing.")


def _figures(answer: SideBySide) -> dict[str, Callable[[Option], str]]:
    """The label of each row, and what shows a column's cell."""
    columns = answer.columns
    unit = min_unit(answer.baseline)

    def of_riders(show: Callable[[Option], str]) -> Callable[[Option], str]:
        return lambda one: "" if one is answer.today else show(one) if one.impact else _UNKNOWN

    def saved(one: Option) -> str:
        return f"{one.impact.saved_min if one.impact else 0:z,.2f}"

    def slower(one: Option) -> str:
        return share_words(one.impact.slower_trips / (one.impact.trips or 1) if one.impact else 0)

    def worst(one: Option) -> str:
        return lost_minutes(one.impact.worst_loss if one.impact else None)

    rows: dict[str, Callable[[Option], str]] = {
        f"Mean journey, {unit}": lambda one: f"{one.plan.journey_min:,.2f}",
        f"Saves, {unit} a trip": of_riders(saved),
        "Trains": lambda one: f"{one.plan.fleet_trains:,}",
        "Cars": lambda one: f"{one.plan.fleet_cars:,}",
        "Fullest": lambda one: f"{one.plan.max_load_factor:.0%}",
        "Limits broken": lambda one: f"{one.limits_broken:,}",
    }
    if any(one.doubtful_stations for one in columns):
        rows["Platforms in doubt"] = lambda one: f"{one.doubtful_stations:,}"
    if any(one.stranded_trips or one.scenario.closed for one in columns):
        rows["Trips/h stranded"] = lambda one: f"{one.stranded_trips:,.0f}"
    if any(one.new_trips for one in columns):
        rows["Trips/h newly served"] = lambda one: f"{one.new_trips:,.0f}"
    rows["Trips slower"] = of_riders(slower)
    rows[f"Worst loss, {unit}"] = of_riders(worst)
    if answer.scenario.costs:
        cost, _ = money_measures(answer.scenario, answer.baseline)

        def money(value: float | None) -> str:
            return _UNKNOWN if value is None else cost.show(value)

        rows[f"Cost, {cost.unit}"] = lambda one: money(one.operating_cost)
        rows[f"Net gain, {cost.unit}"] = of_riders(lambda one: money(one.net_gain))
    return rows


def _scenario_sentences(network: Network, differences: Differences | None) -> Iterator[str]:
    if differences is None:
        return
    sections = (
        [" to ".join(map(network.shown, ends)) for ends in own] for own in differences.sections
    )
    for noun, (added, removed) in (
        ("the line", differences.lines),
        ("the station", _shown(network, differences.stations)),
        ("the section", sections),
        ("a link at", _shown(network, differences.links)),
        ("a turn-back at", _shown(network, differences.turnbacks)),
    ):
        for verb, names in (("Add", added), ("Remove", removed)):
            if names:
                ending = "s" * (len(names) > 1 and noun.startswith("the"))
                yield f"{verb} {noun}{ending} {_some(names)}."
    times = [
        f"{network.label(line)} {minutes:+z,.1f} min"
        for line, minutes in differences.longer_min.items()
    ]
    if times:
        yield f"Running times: {_some(times)}."
    settings = [
        wording.key_values({key: "unset" if value is None else value})
        for key, value in differences.settings.items()
    ]
    if settings:
        yield f"Settings: {_some(settings)}."
    if differences.has_other_demand:
        yield "Other demand."


def _shown(network: Network, lists: Sequence[Sequence[str]]) -> list[list[str]]:
    return [list(map(network.shown, names)) for names in lists]


def _some(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMED + 1:
        return wording.joined(names)
    return wording.joined([*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"])
