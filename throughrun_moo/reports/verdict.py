"""How good a result is known to be, and what its extra services gain."""

from collections.abc import Iterator

from throughrun_moo.domain.result import Result
from throughrun_moo.model.ranking import TOLERANCE
from throughrun_moo.reports.wording import extras_noun, plan_code, plural


def effort(result: Result) -> str:
    """How much work a search did."""
    if result.counted == "plans":
        return f"{plural(result.evaluations, 'plan')} scored"
    return plural(result.evaluations, "assignment")


def proof_sentence(result: Result) -> str:
    """How good the answer is known to be."""
    proof = result.proof
    if proof.optimum is None:
        opening = f"Not proven: {_why_unproven(result)}, so a better plan may exist."
        return " ".join([opening, *_what_is_known(result), _how_to_settle(result)])
    scope = f"{result.search_space or 0:,} plans {result.scenario.search_scope}"
    if result.restriction.given():
        scope += " that the options allow"
    if proof.proven and result.kind == "pareto":
        return f"Proven optimal: this is the complete front of all {scope}."
    if proof.proven:
        return f"Proven optimal: none of the {scope} scores better."
    better = (
        f"{plan_code(result.scenario, proof.optimum.services)} scores {proof.optimum.score:.4f}, "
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


def _why_unproven(result: Result) -> str:
    if result.timed_out:
        return "the time limit ended the search"
    if result.interrupted:
        return "the search was interrupted"
    if result.exact_reach == "out of reach":
        return "there are too many plans for exact search"
    return "no exact check was run"


def _what_is_known(result: Result) -> Iterator[str]:
    proof = result.proof
    if result.last_improved is not None:
        step = "plan" if result.counted == "plans" else "assignment"
        yield (
            f"The best score last improved at {step} {result.last_improved:,} of "
            f"{result.evaluations:,}."
        )
    if better := proof.better_move:
        plan = plan_code(result.scenario, better.services)
        yield f"A single move improves it, to {better.score:.4f}: {plan}."
    elif proof.moves_tried:
        yield f"No single move improves it, of {proof.moves_tried:,} that were tried."


def _how_to_settle(result: Result) -> str:
    if result.method == "exact":
        return "Let it finish to settle it."
    if result.exact_reach != "out of reach":
        return "Use --method exact, with no evolution options, to settle it."
    if result.interrupted:
        return "A longer search may do better."
    if result.proof.better_move:
        return "Raise --evaluations to let the search go on."
    return "Other seeds show how firm this is."


def gain_sentence(result: Result) -> str:
    """What the best plan's extra services gain, and whether today's do better still."""
    baseline = result.baseline
    sentence = _gain_over_own_services(result)
    is_rival = result.kind != "evaluate" and baseline.feasible and baseline.extra_services
    if is_rival and baseline.score < result.best.score - TOLERANCE:
        sentence += " The baseline keeps every limit and scores better: at these weights, keep it."
    return sentence


def _gain_over_own_services(result: Result) -> str:
    plan = result.best
    independent = result.best_independent
    noun = extras_noun(result.scenario)
    if any(service.route.kind != "through" for service in plan.extra_services):
        noun = "extra services"
    if independent is None and result.independent_proven:
        return f"No plan without {noun} is feasible."
    if independent is None:
        return f"No feasible plan without {noun} was found, though one may exist."
    found = "" if result.independent_proven else "found "
    start = f"The best plan {found}without {noun} scores {independent.score:.4f}"
    if not plan.feasible or not plan.extra_services:
        return f"{start}."
    if independent.score <= plan.score:
        return f"{start}, no worse than this one: at these weights, these {noun} do not pay."
    gain = f"{independent.score - plan.score:.4f}"
    if not result.independent_proven:
        return f"{start}, and this plan beats that by {gain}."
    gains = "running through gains" if noun == "through trains" else "adding them gains"
    return f"{start}, so {gains} a further {gain}."
