"""A plan or a front, in the terminal."""

from collections.abc import Mapping

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports import wording
from throughrun_moo.reports.terminal.console import Terminal

MEASURES = {key: one for key, one in wording.MEASURES.items() if key != "detour_h"}
PLAN_LABELS = (
    *("f1 Line A trains/h", "f2 Line B trains/h", "f3 Through trains/h"),
    *("N0 From station", "N1 To station"),
    *("m1 Line A cars", "m2 Line B cars", "m3 Through cars"),
)
FIGURE_LABELS = tuple(f"{measure.symbol:2} {measure.label}" for measure in MEASURES.values())
_MOST_VIOLATIONS = 40


def print_result(result: Result) -> None:
    terminal, scenario, best = Terminal(), result.scenario, result.best
    terminal.heading(scenario.name, scenario.demand.label)
    if result.kind == "pareto":
        terminal.say(
            f"The front holds {wording.plural(len(result.plans), 'plan')}. None that was scored "
            "beats one of them in passenger time, imbalance, car-km and fleet at once. The best "
            "at these weights:"
        )
    terminal.say(wording.plan_sentence(scenario, best.services), "bold")
    terminal.say()
    if result.kind == "pareto":
        _print_notable(terminal, result)
    else:
        _print_comparison(terminal, result)
    terminal.say(wording.weights_sentence(scenario))
    terminal.say(wording.gain_sentence(result))
    print_violations(terminal, "The baseline breaks", result.baseline, most=3)
    if result.kind == "evaluate":
        if best.feasible:
            terminal.say("This plan is feasible: it keeps every limit.", "green")
        print_violations(terminal, "This plan is infeasible. It breaks", best)
        return
    seed = "" if result.method == "exact" else f", seed {result.seed}"
    terminal.say(f"Method {result.method}{seed}: {result.evaluations:,} plans scored.")
    terminal.say(wording.proof_sentence(result), "green" if result.proof.proven else "yellow")


def print_violations(
    terminal: Terminal, opening: str, evaluation: Evaluation, most: int = _MOST_VIOLATIONS
) -> None:
    if broken := evaluation.violations:
        terminal.say(f"{opening} {wording.plural(len(broken), 'limit')}:", "red")
        for violation in broken[:most]:
            terminal.say(f"- {violation.message}.")
        if len(broken) > most:
            terminal.say(f"- and {len(broken) - most} more, which --json lists.")


def plan_cells(scenario: Scenario, plan: Plan) -> list[str]:
    """The eight variables, with stations by number as in the paper."""
    ends = [scenario.pair.names.index(end) + 1 for end in plan.through or ()] or [0, 0]
    return [str(value or "-") for value in (*plan.frequencies, *ends, *plan.cars)]


def figure_cells(figures: Mapping[str, float]) -> list[str]:
    return [m.show(figures[key]) if key in figures else "-" for key, m in MEASURES.items()]


def _print_comparison(terminal: Terminal, result: Result) -> None:
    """The paper's Table 3, turned on its side so that it fits."""
    scenario, base, best = result.scenario, result.baseline, result.best

    def column(evaluation: Evaluation) -> list[str]:
        return plan_cells(scenario, evaluation.paper_plan) + figure_cells(vars(evaluation))

    def steps(new: tuple[int, ...], old: tuple[int, ...]) -> list[str]:
        return [f"{x - y:+}" if x != y else "" for x, y in zip(new, old, strict=True)]

    columns = {
        "": [*PLAN_LABELS, *FIGURE_LABELS],
        " Baseline": column(base),
        "     Plan": column(best),
        "  Change": [
            *steps(best.paper_plan.frequencies, base.paper_plan.frequencies),
            *("", ""),
            *steps(best.paper_plan.cars, base.paper_plan.cars),
            *(m.change(getattr(best, key), getattr(base, key)) for key, m in MEASURES.items()),
        ],
    }
    if result.best_independent:
        columns[" Best, no\nthrough"] = column(result.best_independent)
    note = ""
    for reference, again in zip(scenario.references, result.references, strict=True):
        if reference.weights and reference.weights.matches(scenario.weights) and not note:
            columns["Reference\nprinted"] = column(again)[:8] + figure_cells(reference.printed)
            columns["Reference\nrecomputed"] = column(again)
            note = f" The reference plan is {reference.name}."
    terminal.table(list(columns), zip(*columns.values(), strict=True))
    shown = [best.paper_plan] + [
        r.paper_plan for r in scenario.references if f"is {r.name}." in note
    ]
    terminal.say(key_sentence(scenario, shown) + note)


def key_sentence(scenario: Scenario, plans: list[Plan]) -> str:
    """What A, B and the station numbers of some plans stand for."""
    network = scenario.pair
    ends = {end for plan in plans for end in plan.through or ()}
    stations = "; ".join(f"{n} {name}" for n, name in enumerate(network.names, 1) if name in ends)
    lines = f"Line A is {network.a.name}, and line B is {network.b.name}."
    return f"{lines} Stations: {stations}." if stations else lines


def _print_notable(terminal: Terminal, result: Result) -> None:
    def least(key: str, plans: list[Evaluation]) -> Evaluation | None:
        return min(plans, key=lambda plan: getattr(plan, key), default=None)

    front = list(result.plans)
    no_more_cars = [plan for plan in front if plan.fleet_cars <= result.baseline.fleet_cars]
    titles = ("Least time", "Most even load", "Least car-km", "Fewest cars")
    notable = {
        "Baseline": result.baseline,
        "Best, no through": result.best_independent,
        "Best score": result.best,
        **{title: least(key, front) for title, key in zip(titles, OBJECTIVE_KEYS, strict=True)},
        "Least time, no\nmore cars": least("time_h", no_more_cars),
    }
    shown = {title: plan for title, plan in notable.items() if plan}
    rows = []
    for title, evaluation in shown.items():
        cells = plan_cells(result.scenario, evaluation.paper_plan)
        figures = [
            MEASURES[key].show(getattr(evaluation, key)) for key in (*OBJECTIVE_KEYS, "score")
        ]
        route = "-".join(cells[3:5]) if evaluation.paper_plan.through else "-"
        rows.append([title, "/".join(cells[:3]), route, "/".join(cells[5:]), *figures])
    headings = ["", "Trains/h\nA/B/thr.", " From\n-to", "Cars", "Time\nT, h", "Imbal.\nU"]
    terminal.table([*headings, "Car-km\nS", "Fleet\nW", "Score\nX"], rows)
    terminal.say(key_sentence(result.scenario, [one.paper_plan for one in shown.values()]))
