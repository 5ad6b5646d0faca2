"""The paper's own tables of a result, by its eight variables, for its model alone."""

from collections.abc import Mapping, Sequence

from throughrun_moo.domain.objectives import USUAL_KEYS
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.tables.rivals import matching_reference, notable_plans, runner_up
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import MEASURES, Measure, measures_of
from throughrun_moo.study.result import Result

_PRINTED = ("wait_h", "transfer_h", *USUAL_KEYS, "max_load_factor", "score")
_MEASURES = [MEASURES[key] for key in _PRINTED]
_NOTABLE = (*USUAL_KEYS, "fleet_trains", "score")

PLAN_LABELS = (
    *("f1 Line A trains/h", "f2 Line B trains/h", "f3 Through trains/h"),
    *("N0 From station", "N1 To station"),
    *("m1 Line A cars", "m2 Line B cars", "m3 Through cars"),
)
FIGURE_LABELS = tuple(measure.row_label for measure in _MEASURES)


def plan_cells(scenario: Scenario, plan: Plan) -> list[str]:
    """The eight variables, with stations by number as in the paper."""
    ends = [scenario.pair.names.index(end) + 1 for end in plan.through or ()] or [0, 0]
    return [str(value or "-") for value in (*plan.frequencies, *ends, *plan.cars)]


def figure_cells(figures: Mapping[str, float], shown: Sequence[Measure] = _MEASURES) -> list[str]:
    """By default in the order of `FIGURE_LABELS`. One that is missing gets a dash."""
    return [one.show(figures[one.key]) if one.key in figures else "-" for one in shown]


def print_comparison(terminal: Terminal, result: Result) -> None:
    """The paper's Table 3, turned on its side so that it fits."""
    scenario = result.scenario
    base = result.baseline
    best = result.subject
    measures = measures_of(scenario, base)

    def column(evaluation: Evaluation) -> list[str]:
        figures = figure_cells(evaluation.to_record(), measures)
        return plan_cells(scenario, evaluation.paper_plan) + figures

    def steps(new: tuple[int, ...], old: tuple[int, ...]) -> list[str]:
        return [f"{x - y:+}" if x != y else "" for x, y in zip(new, old, strict=True)]

    columns = {
        "": [*PLAN_LABELS, *(measure.row_label for measure in measures)],
        wording.baseline_heading(scenario): column(base),
        "Plan": column(best),
        "Change": [
            *steps(best.paper_plan.frequencies, base.paper_plan.frequencies),
            *("", ""),
            *steps(best.paper_plan.cars, base.paper_plan.cars),
            *(m.change(getattr(best, m.key), getattr(base, m.key)) for m in measures),
        ],
    }
    if runner := runner_up(result):
        columns[runner[0]] = column(runner[1])
    shown = [result.best.paper_plan]
    note = ""
    if match := matching_reference(result):
        reference, again = match
        variables = plan_cells(scenario, again.paper_plan)
        columns["Reference\nprinted"] = variables + figure_cells(reference.printed, measures)
        columns["Reference\nrecomputed"] = column(again)
        shown.append(again.paper_plan)
        note = f" The reference plan is {reference.name}."
    terminal.table(list(columns), zip(*columns.values(), strict=True))
    terminal.say(_key_sentence(scenario, shown) + note)


def print_notable(terminal: Terminal, result: Result) -> None:
    """The notable plans of a front, each with its f, N and m."""
    shown = notable_plans(result)
    rows = []
    for title, evaluation in shown.items():
        cells = plan_cells(result.scenario, evaluation.paper_plan)
        figures = [MEASURES[key].show(getattr(evaluation, key)) for key in _NOTABLE]
        route = "-".join(cells[3:5]) if evaluation.paper_plan.through else "-"
        rows.append([title, "/".join(cells[:3]), route, "/".join(cells[5:]), *figures])
    headings = ["", "Trains/h\nA/B/thr.", "From\n-to", "Cars a\ntrain", "Time\nT, h", "Imbal.\nU"]
    terminal.table([*headings, "Car-km\nS", "Cars\nW", "Trains", "Score\nX"], rows)
    terminal.say(_key_sentence(result.scenario, [one.paper_plan for one in shown.values()]))


def _key_sentence(scenario: Scenario, plans: list[Plan]) -> str:
    """What A, B and the station numbers of some plans stand for."""
    network = scenario.pair
    ends = {end for plan in plans for end in plan.through or ()}
    numbered = enumerate(network.names, start=1)
    stations = "; ".join(
        f"{n} {network.shown_in_full(name)}" for n, name in numbered if name in ends
    )
    lines = f"Line A is {network.a.name}, and line B is {network.b.name}."
    return f"{lines} Stations: {stations}." if stations else lines
