"""The ladder of `improve` in words and in one table."""

from collections.abc import Callable, Sequence

from throughrun_moo.domain.errors import option_for, plural
from throughrun_moo.domain.operation import FLEET_NOUNS
from throughrun_moo.reports.blocks import Facts, Sentence, TextTable
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import (
    change_sentence,
    in_words,
    min_unit,
    more_fleet,
    rider_gains,
)
from throughrun_moo.reports.words.impact import lost_minutes, share_words
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.effect import Effect
from throughrun_moo.study.answers.improvement import Improvement, Rung, net_gain


def lead(answer: Improvement, plan: Rung) -> str:
    """The `gain_clause` as a sentence, which says so if the baseline is derived."""
    text = gain_clause(answer, plan)
    if plan.changes and answer.scenario.baseline_is_derived:
        return f"Against the derived baseline, {text}"
    return text[0].upper() + text[1:]


def gain_clause(answer: Improvement, plan: Rung) -> str:
    """What the changes of a rung gain, and the trains and cars that they take. In lower case."""
    today = answer.baseline
    if not plan.changes:
        return _no_change(answer)
    ending = "s" * (len(plan.changes) == 1)
    *strands, minutes = rider_gains(answer.effect_of(plan), ending)
    gains = [minutes]
    if answer.scenario.least_cost:
        gain = net_gain(plan, today)
        money = f"{abs(gain):,.0f} {_currency(answer)} an hour"
        gains.insert(0, f"{'gain' if gain >= 0 else 'lose'}{ending} {money} in all")
    if of_overload := relief(plan, today, ending):
        gains.insert(0, of_overload)
    fleet = more_fleet(plan.timetabled or plan, today.timetabled or today)
    does = wording.joined([*strands, *gains])
    return f"{in_words(len(plan.changes), 'change')} {does}, with {fleet}."


def verdict(answer: Improvement) -> str:
    """The lead, and the recommended changes."""
    plan = answer.recommended
    return f"{lead(answer, plan)} {changes_words(answer, plan)}".strip()


def changes_words(answer: ScenarioAnswer, rung: Rung) -> str:
    """A sentence for each change."""
    return " ".join(change_sentence(answer.scenario.network, one) for one in rung.changes)


def rung_title(answer: Improvement, rung: Rung) -> str:
    """Such as `2 changes, recommended`."""
    title = plural(len(rung.changes), "change")
    if not rung.changes:
        title = wording.baseline_title(answer.scenario)
    return f"{title}, recommended" if rung is answer.recommended else title


def ladder_changes(answer: Improvement) -> Facts:
    """What each rung changes on the baseline."""
    rows = [(rung_title(answer, rung), changes_words(answer, rung)) for rung, _ in answer.steps]
    return Facts(rows, is_run_in=True)


def ladder_table(answer: Improvement, *, with_words: bool = False) -> TextTable:
    """A row for the baseline, and for each rung that does better than the one below it.

    Args:
        answer: Of `improve`.
        with_words: Whether a column has each rung's changes.
    """
    columns = _figure_columns(answer)
    headings = ["Changes", *columns, "Trips\nslower", f"Worst loss,\n{min_unit(answer.baseline)}"]
    rows = []
    for rung, effect in [(answer.baseline, None), *answer.steps]:
        label = str(len(rung.changes) or wording.baseline_heading(answer.scenario))
        rows.append([label, *(show(rung) for show in columns.values()), *_losses(effect)])
        if with_words:
            rows[-1][:1] = rung_title(answer, rung), changes_words(answer, rung)
    if with_words:
        return TextTable(["", "What changes", *headings[1:]], rows, left=2)
    return TextTable(headings, rows)


def rest_of_ladder(answer: Improvement) -> Sentence:
    """The numbers of changes that the table has no row for, and why."""
    first = answer.plans[0].most_changes
    sentences = []
    if first > 1:
        fewer = f"fewer than {in_words(first, 'change')}"
        sentences.append(f"No plan of {fewer} was found to keep the caps and the rules.")
    elif not answer.baseline.proven:
        today = wording.baseline_words(answer.scenario)
        sentences.append(f"{today.capitalize()} does not keep the caps or the rules.")
    idle = [rung for rung in answer.plans if len(rung.changes) < rung.most_changes]
    if idle and answer.steps:
        helps = "helps" if all(rung.proven for rung in idle) else "was found to help"
        counts = [rung.most_changes for rung in idle]
        more = f"No plan of {_counts(counts)} {helps} more than fewer changes do."
        sentences.append(f"No single change {helps}." if counts == [1] else more)
    return Sentence(" ".join(sentences), is_tight=True)


def caps_sentence(answer: Improvement) -> Sentence:
    """The caps on trains and cars, where they come from, and which of them bind."""
    own = "the timetable of " * bool(answer.baseline.timetabled)
    own += wording.baseline_words(answer.scenario)
    sources = ["as given" if cap.is_given else f"as in {own}" for cap in answer.fleet_caps]
    counts = [plural(cap.most, FLEET_NOUNS[cap.key]) for cap in answer.fleet_caps]
    caps = f"{' and '.join(counts)}, {sources[0]}"
    if sources[0] != sources[1]:
        caps = ", and ".join(map(", ".join, zip(counts, sources, strict=True)))
    if (whole := answer.before_closure) and not all(cap.is_given for cap in answer.fleet_caps):
        trains, cars = plural(whole.fleet_trains, "train"), plural(whole.fleet_cars, "car")
        text = f"The caps are {caps}. Without the closure, {trains} and {cars} run."
        more = f"--max-trains {whole.fleet_trains} --max-fleet-cars {whole.fleet_cars}"
        return Sentence(text, is_tight=True, advice=f"Those may allow a better plan: try {more}.")
    binding = [cap.key for cap in answer.fleet_caps if cap.binds]
    if not binding:
        return Sentence(f"The caps are {caps}. Neither binds.", is_tight=True)
    which = "Both bind" if binding[1:] else f"That on {FLEET_NOUNS[binding[0]]}s binds"
    options = " and ".join(map(option_for, binding))
    detail = f"With more on a changed service the plan would do better: try {options}."
    return Sentence(f"The caps are {caps}. {which}.", is_tight=True, detail=detail)


def standing(answer: Improvement) -> Sentence:
    """Up to how many changes the ladder is proven."""
    proven = [rung.most_changes for rung in answer.plans if rung.proven]
    others = [rung.most_changes for rung in answer.plans if not rung.proven]
    parts = [f"Proven best for {_counts(proven)}."] if proven else []
    if others:
        cause = ""
        if answer.interrupted:
            cause = " before the time limit" if answer.timed_out else " before the interruption"
        parts.append(f"Not proven for {_counts(others)}: the best found{cause}.")
    is_sure = answer.recommended.most_changes in proven or not others
    return Sentence(" ".join(parts), "good" if is_sure else "doubt", "standing", is_tight=True)


def basis(answer: Improvement, rung: Rung) -> str:
    """For a brief: what a rung was chosen for, and how good it is known to be."""
    aim = "the shortest journeys"
    if answer.scenario.least_cost:
        aim = "the least cost, with riders' time counted in"
    if answer.baseline.overload_h or rung.overload_h:
        aim = f"the least overload, and then {aim}"
    if answer.baseline.stranded_trips:
        aim = f"the fewest stranded trips, and after that {aim}"
    top = rung if rung.changes else answer.plans[-1]
    scope = f"at most {in_words(top.most_changes, 'change')}"
    known = f"It is proven that no plan of {scope} within the study's rules does better."
    if not top.proven:
        known = f"It is the best that was found with {scope}, and a better one may exist."
    return f"It was chosen for {aim}. {known}"


def _no_change(answer: Improvement) -> str:
    last = answer.plans[-1]
    opening = "no change helps" if last.proven else "no change was found to help"
    text = f"{opening}: keep {wording.baseline_words(answer.scenario)}."
    if stranded := answer.baseline.stranded_trips:
        text += f" It strands {wording.trips_words(stranded)} an hour."
    if answer.baseline.overload_h:
        text += f" It stays overloaded, at up to {_fullest(answer.baseline):.0%}."
    return text


def relief(plan: Rung, today: Rung, ending: str) -> str:
    """What a plan does to another's overload; or nothing, if it leaves that as it is."""
    if round(plan.overload_h, 6) == round(today.overload_h, 6):
        return ""
    if plan.overload_h > today.overload_h:
        return f"add{ending} to the overload" if today.overload_h else f"cause{ending} an overload"
    if not plan.overload_h:
        return f"end{ending} the overload"
    return f"remove{ending} {share_words(1 - plan.overload_h / today.overload_h)} of the overload"


def _figure_columns(answer: Improvement) -> dict[str, Callable[[Rung], str]]:
    today = answer.baseline

    def saved(rung: Rung, minutes: float) -> str:
        return f"{minutes:z,.2f}" if rung.changes else ""

    columns: dict[str, Callable[[Rung], str]] = {}
    if today.has_closure:
        columns["Trips\nstranded"] = lambda rung: f"{rung.stranded_trips:,.0f}"
    columns[f"Saves,\n{min_unit(today)}"] = lambda rung: saved(rung, answer.saved_min(rung))
    if today.counts_crowding and not today.stranded_trips:  # or the means are of other trips
        columns["By the\nclock"] = lambda rung: saved(rung, today.clock_min - rung.clock_min)
    if answer.scenario.least_cost:
        columns[f"Gain,\n{_currency(answer)}/h"] = lambda rung: (
            f"{net_gain(rung, today):z,.0f}" if rung.changes else ""
        )
    return columns | plan_columns([today, *answer.plans])


def plan_columns(rungs: Sequence[Rung]) -> dict[str, Callable[[Rung], str]]:
    """The trains, the cars, the fullest train and any overload. Timetables have their own."""
    columns: dict[str, Callable[[Rung], str]] = {
        "Trains": lambda rung: f"{(rung.timetabled or rung).fleet_trains:,}",
        "Cars": lambda rung: f"{(rung.timetabled or rung).fleet_cars:,}",
        "Fullest": lambda rung: f"{_fullest(rung):.0%}",
    }
    if any(rung.overload_h for rung in rungs):
        columns["Overload,\nh"] = lambda rung: _hours(rung.overload_h)
    return columns


def _hours(hours: float) -> str:
    return "under 0.1" if 0 < hours < 0.05 else f"{hours:,.{int(hours > 0)}f}"


def _fullest(rung: Rung) -> float:
    if rung.timetabled:
        return rung.timetabled.max_load_factor
    return rung.held_load_factor or rung.max_load_factor


def _losses(effect: Effect | None) -> list[str]:
    if effect is None:
        return ["", ""]
    return [share_words(effect.slower_share), lost_minutes(effect.worst.impact.worst_loss)]


def _counts(numbers: Sequence[int]) -> str:
    """Such as `1 or 2 changes`."""
    return wording.joined([*map(str, numbers[:-1]), plural(numbers[-1], "change")], " or ")


def _currency(answer: Improvement) -> str:
    return answer.scenario.costs.currency if answer.scenario.costs else ""
