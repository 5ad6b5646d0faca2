"""The sheets of each answer's workbook. Headings are the names that JSON and CSV use."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.inputs.services.via import via_text
from throughrun_moo.reports.answers import report_of
from throughrun_moo.reports.blocks import Sentence, in_order, shown_in
from throughrun_moo.reports.export.tables import load_rows, plan_rows, record_rows
from throughrun_moo.reports.export.workbook import Row, Sheet
from throughrun_moo.reports.words import investments, ladder, options
from throughrun_moo.reports.words.measures import MEASURES, measures_for
from throughrun_moo.study.answers.appraisal import Appraisal
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.impact import Impact
from throughrun_moo.study.answers.improvement import Improvement
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.side_by_side import SideBySide

if TYPE_CHECKING:
    from throughrun_moo.study.timetable import TimetableResult

_OTHER_FIGURES = {
    "trips": "Trips",
    "stranded_trips": "Trips with no way",
    "journey_h": "Whole journeys, h",
    "operating_cost": "Operating cost",
}
_NOT_COMPARABLE = ("score", "time_h", "detour_h")  # each scenario has its own yardstick for these


def result_sheets(result: Result) -> list[Sheet]:
    """The plan that a result describes, and any front."""
    front = [Sheet("front", plan_rows(result))] if result.kind == "pareto" else []
    figures = {"baseline": result.baseline, "plan": result.subject}
    return [_summary(result, figures), *_plan_sheets(None, {"": result}), *front]


def improvement_sheets(answer: Improvement) -> list[Sheet]:
    """The recommended plan, with the rungs as its options."""
    records = flat_records(answer.scenario.network, answer.plans)
    rungs = [
        {key: getattr(rung, key) for key in ("most_changes", "proven", "overload_h")}
        | {"changes": ladder.changes_words(answer, rung), **record}
        for rung, record in zip(answer.plans, records, strict=True)
    ]
    return [*result_sheets(answer), Sheet("options", record_rows(rungs))]


def day_sheets(result: DayResult) -> list[Sheet]:
    """The day's totals, and each period's plan."""
    figures = {"baseline": result.baseline, "plan": result.best}
    return [_summary(result, figures), *_hour_sheets(result.hours)]


def timetable_sheets(answer: "TimetableResult") -> list[Sheet]:
    """Its plans as the model has them, and its calls."""
    figures = {"baseline": answer.effect.baseline, "plan": answer.effect.plan}
    calls = Sheet("calls", record_rows(answer.call_records()))
    return [_summary(answer, figures), *_hour_sheets(answer.hours), calls]


def comparison_sheets(answer: SideBySide) -> list[Sheet]:
    """The baseline and every option, which each row names."""
    columns = {name: one for one, name in answer.names().items()}
    figures = {name: one.plan for name, one in columns.items()}
    results = {name: one.result for name, one in columns.items()}
    services, loads, _ = _plan_sheets("option", results)

    def stations(name: str) -> Iterator[Row]:
        return _station_rows(results[name], columns[name].impact, answer.today.result)

    records = [
        record | {"changes": options.what_changes(answer, one, in_full=True)}
        for record, one in zip(answer.records(), answer.columns, strict=True)
    ]
    return [
        _summary(answer, figures, _NOT_COMPARABLE),
        services,
        loads,
        Sheet("stations", _stacked("option", columns, stations)),
        Sheet("options", record_rows(records)),
    ]


def appraisal_sheets(answer: Appraisal) -> list[Sheet]:
    """The plan of the best investment, with all the investments as its options."""
    figures = {"baseline": answer.baseline, "without": answer.without, "plan": answer.result.best}
    records = [
        record | {"changes": investments.service_words(answer, one.plan)}
        for record, one in zip(answer.records(), answer.investments, strict=True)
    ]
    listed = Sheet("options", record_rows(records))
    return [_summary(answer, figures), *_plan_sheets(None, {"": answer.result}), listed]


def _summary(
    answer: ScenarioAnswer,
    plans: Mapping[str, Evaluation | DayPlan],
    left_out: Sequence[str] = (),
) -> Sheet:
    """The verdict and the caveats, over a column of figures for each plan."""
    report = report_of(answer)
    caveats = [caveat.text for caveat in shown_in("page", report.caveats)]
    warnings = [f"Warning: {warning}" for warning in report.warnings]
    sentences = (one for one in in_order("page", report.blocks) if isinstance(one, Sentence))
    verdict = [one.text for one in sentences if one.role in ("lead", "note", "standing")]
    preface = dict.fromkeys([report.title, *caveats, *verdict, *warnings])

    measures = measures_for(answer.scenario, (key for key in MEASURES if key != "clock_min"))
    labels = {one.key: one.name if one.unit == "%" else one.label for one in measures}
    rows: list[Row] = [["figure", "meaning", *plans]]
    for key, label in (_OTHER_FIGURES | labels).items():
        values = [getattr(plan, key, None) for plan in plans.values()]
        if key not in left_out and any(values):
            rows.append([key, label, *values])
    return Sheet("summary", rows, list(filter(None, preface)))


def _hour_sheets(hours: Sequence[Result]) -> list[Sheet]:
    """Of one hour; or of each period, which a first column then names."""
    by_name = {one.scenario.period.name if one.scenario.period else "": one for one in hours}
    return _plan_sheets(None if "" in by_name else "period", by_name)


def _plan_sheets(heading: str | None, results: Mapping[str, Result]) -> list[Sheet]:
    """The services, loads and stations of some plans, with their names under a `heading`."""
    with_skips = any(result.subject.has_stop_min for result in results.values())
    makers: dict[str, Callable[[Result], Iterable[Row]]] = {
        "services": lambda result: _service_rows(result, with_skips),
        "loads": load_rows,
        "stations": lambda result: _station_rows(result, result.impact, result),
    }

    def sheet(name: str, make: Callable[[Result], Iterable[Row]]) -> Sheet:
        return Sheet(name, _stacked(heading, results, lambda key: make(results[key])))

    return [sheet(name, make) for name, make in makers.items()]


def _stacked(
    heading: str | None, names: Iterable[str], make: Callable[[str], Iterable[Row]]
) -> Iterator[Row]:
    """The tables of some names, under one row of headings."""
    for number, name in enumerate(names):
        rows = iter(make(name))
        headings = next(rows)
        if not number:
            yield [heading, *headings] if heading else headings
        yield from ([name, *row] if heading else row for row in rows)


def _service_rows(result: Result, with_skips: bool) -> Iterator[Row]:
    network = result.scenario.network
    yield (
        *("service", "kind", "from", "to", "frequency", "cars"),
        *("trains", "fleet_cars", "car_km", "max_load_factor"),
        *["skips"] * with_skips,
    )
    for one in result.subject.services:
        car_km = 2 * one.frequency * one.cars * network.section_km[list(one.route.sections)].sum()
        running = one.trains, one.trains * one.cars, car_km, one.max_load_factor
        skips = [via_text(network, one.skips)] * with_skips
        yield one.name, one.route.kind, *one.route.ends, one.frequency, one.cars, *running, *skips


def _station_rows(result: Result, impact: Impact | None, of_impact: Result) -> Iterator[Row]:
    """Those who get on and off count each time that they change.

    Args:
        result: Has the plan.
        impact: Has the minutes saved, if they are known.
        of_impact: Has the stations by which it gives them.
    """
    boardings: Counter[Any] = Counter()
    alightings: Counter[Any] = Counter()
    for route, counts in zip(result.subject.routes, result.stop_counts, strict=True):
        for way, stations in enumerate((route.stations, route.stations[::-1])):
            for step, (start, end) in enumerate(pairwise(stations)):
                boardings[start] += counts.boardings[way, step]
                alightings[end] += counts.alightings[way, step]
    compared = {}
    for number, name in enumerate(of_impact.scenario.network.names):
        if impact and impact.station_trips[number]:
            compared[name] = impact.station_trips[number], impact.station_saved_min[number]
    starting = result.scenario.demand.trips.sum(axis=1).tolist()
    yield "station", "trips", "compared_trips", "saved_min", "boardings", "alightings"
    for name, trips in zip(result.scenario.network.names, starting, strict=True):
        yield name, trips, *compared.get(name, (0, None)), boardings[name], alightings[name]
