"""Results in a planner's words, for the terminal and the pages alike."""

from collections.abc import Mapping
from dataclasses import dataclass

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.solvers.paper_plans.exact import MAX_PLANS


@dataclass(frozen=True)
class Measure:
    """How one figure of an evaluation is shown."""

    key: str
    name: str
    unit: str
    symbol: str
    digits: int

    @property
    def label(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    def show(self, value: float) -> str:
        return f"{100 * value if self.unit == '%' else value:,.{self.digits}f}"

    def change(self, value: float, base: float) -> str:
        """In per cent; or, for what is itself a percentage, in points."""
        return f"{100 * (value - base):+z.1f} pt" if self.unit == "%" else change(value, base)


MEASURES = {
    measure.key: measure
    for measure in (
        Measure("wait_h", "Waiting", "h", "T1", 1),
        Measure("transfer_h", "Transfers", "h", "T2", 1),
        Measure("time_h", "Passenger time", "h", "T", 1),
        Measure("imbalance", "Load imbalance", "", "U", 4),
        Measure("car_km", "Car-km an hour", "", "S", 1),
        Measure("fleet_cars", "Fleet", "cars", "W", 0),
        Measure("max_load_factor", "Highest load", "%", "η", 1),
        Measure("score", "Score", "", "X", 4),
    )
}


def change(value: float, base: float) -> str:
    if not base:
        return "n/a" if value else "0.0%"
    shown = f"{value / base - 1:+.1%}"
    return "0.0%" if shown[1:] == "0.0%" else shown


def headway(frequency: int) -> str:
    minutes, seconds = divmod(int(3600 / frequency + 0.5), 60)
    return " ".join(f"{n} {unit}" for n, unit in ((minutes, "min"), (seconds, "s")) if n) or "0 s"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plan_sentence(scenario: Scenario, plan: Plan) -> str:
    def how(service: int) -> str:
        return f"(every {headway(plan.frequencies[service])}, {plural(plan.cars[service], 'car')})"

    a, b, _ = service_names(scenario)
    own = (
        f"{plural(plan.frequency_a, 'train')} an hour on {a} {how(0)} "
        f"and {plan.frequency_b} on {b} {how(1)}"
    )
    if not plan.through:
        return f"Run no through trains, and {own}."
    return (
        f"Run {plural(plan.frequency_through, 'through train')} an hour {how(2)} between "
        f"{plan.from_station} and {plan.to_station}, beside {own}."
    )


def plan_code(plan: Plan) -> str:
    """A plan in few words, such as `10/18/11 trains/h, 6/6/6 cars, X to Y`."""
    count = 3 if plan.through else 2
    frequencies, cars = ("/".join(map(str, v[:count])) for v in (plan.frequencies, plan.cars))
    route = " to ".join(plan.through) if plan.through else "no through trains"
    return f"{frequencies} trains/h, {cars} cars, {route}"


def proof_sentence(result: Result) -> str:
    """How good the answer is known to be."""
    proof, scope = result.proof, f"{result.search_space or 0:,} plans with through trains"
    if result.restriction.given():
        scope += " that the options allow"
    if proof.optimum is None:
        why = "the search was interrupted" if result.interrupted else "no exact check was run"
        return f"Not proven: {why}, so a better plan may exist. {_how_to_settle(result)}"
    if proof.proven and result.kind == "pareto":
        return f"Proven optimal: this is the complete front of all {scope}."
    if proof.proven:
        return f"Proven optimal: none of the {scope} scores better."
    better = (
        f"{plan_code(proof.optimum.paper_plan)} scores {proof.optimum.score:.4f}, "
        f"better by a gap of {proof.gap:.2g}"
    )
    if proof.front_size is None or proof.front_found is None:
        return f"Not optimal: {better}."
    share = int(1000 * proof.front_found / proof.front_size) / 10  # never rounded up to 100
    return (
        f"Not complete: {proof.front_found:,} of the true front's {proof.front_size:,} plans were "
        f"found ({share}%). {f'Of the rest, {better}. ' if proof.gap else ''}"
        "Use --method exact, with no evolution options, for all of them."
    )


def _how_to_settle(result: Result) -> str:
    if (result.search_space or 0) > MAX_PLANS:
        return "There are too many plans for exact search. Other seeds show how firm this is."
    if result.method == "exact":
        return "Let it finish to settle it."
    return "Use --method exact, with no evolution options, to settle it."


def through_gain_sentence(plan: Evaluation, independent: Evaluation | None) -> str:
    """What through-running adds to all that the two lines could do apart."""
    if independent is None:
        return "No plan without through trains is feasible."
    start = f"The best plan without through trains scores {independent.score:.4f}"
    if not plan.feasible or not plan.paper_plan.through:
        return f"{start}."
    if independent.score <= plan.score:
        return (
            f"{start}, no worse than this one: at these weights, these through trains do not pay."
        )
    return f"{start}, so running through gains a further {independent.score - plan.score:.4f}."


def weights_sentence(scenario: Scenario) -> str:
    time, imbalance, car_km, fleet = (f"{weight:.3g}" for weight in scenario.weights)
    return (
        f"Weights: time {time}, imbalance {imbalance}, car-km {car_km}, fleet {fleet}. "
        "The baseline scores 1, and lower is better."
    )


def key_values(values: Mapping[str, object]) -> str:
    def shown(value: object) -> str:
        if isinstance(value, tuple | list):
            return " / ".join(map(str, value))
        return f"{value:g}" if isinstance(value, float) else str(value)

    return ", ".join(f"{key} {shown(value)}" for key, value in values.items())
