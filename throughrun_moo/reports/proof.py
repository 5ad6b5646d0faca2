"""How good a result is known to be."""

from collections.abc import Iterator

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.second_opinion import shown_opinion
from throughrun_moo.reports.timetabled import unproven_sentence
from throughrun_moo.reports.wording import plan_code
from throughrun_moo.study.many_days import Across
from throughrun_moo.study.result import Result


def effort(result: Result) -> str:
    """How much work a search did."""
    if result.counted == "plans":
        return f"{plural(result.evaluations, 'plan')} scored" + " or ruled out" * (
            result.method == "exact"
        )
    return plural(result.evaluations, "assignment")


def is_proven(result: Result) -> bool:
    """Whether the front is known to be complete, or else the recommended plan to be the best."""
    proof = result.proof
    if result.kind == "pareto" or proof.optimum is None:
        return proof.proven
    return not proof.optimum.beats(result.subject)


def proof_sentence(result: Result) -> str:
    """How good the answer is known to be."""
    proof = result.proof
    if result.timetabled and not proof.proven:
        return unproven_sentence(result, result.timetabled)
    if proof.optimum is None:
        opening = f"Not proven: {_why_unproven(result)}, so a better plan may exist."
        return " ".join([opening, *_what_is_known(result), _how_to_settle(result)])
    scope = f"{result.search_space or 0:,} plans {result.scenario.search_scope}"
    if result.restriction.given():
        scope += " that the options allow"
    if is_proven(result):
        has_own_apart = result.searches_extras_apart and result.best_independent
        if result.kind == "pareto":
            also = ", and of those without" if has_own_apart else ""
            return f"Proven optimal: this is the complete front of all {scope}{also}."
        also = ", and no plan without them does" if has_own_apart else ""
        return f"Proven optimal: none of the {scope} scores better{also}."
    better = (
        f"{plan_code(result.scenario, proof.optimum.services)} scores {proof.optimum.score:.4f}, "
        f"better by a gap of {result.subject.score - proof.optimum.score:.2g}"
    )
    if proof.front_size is None or proof.front_found is None:
        return f"Not optimal: {better}."
    share = int(1000 * proof.front_found / proof.front_size) / 10  # never rounded up to 100
    rest = f"Of the rest, {better}. " if proof.optimum.beats(result.subject) else ""
    return (
        f"Not complete: {proof.front_found:,} of the true front's {proof.front_size:,} plans were "
        f"found ({share}%). {rest}Use --method exact, with no evolution options, for all of them."
    )


def feasibility_sentence(result: Result, across: Across | None) -> tuple[str, bool]:
    """Where a given plan that is feasible keeps its limits, and whether that is everywhere."""
    text = "This plan is feasible: it keeps every limit"
    opinion = shown_opinion(result)
    if across and across.overloaded:
        only = f"on the scenario's own demand, but not on every value of {across.column}"
        return f"This plan is feasible {only}.", False
    if opinion and opinion.overloaded:
        return f"{text} under the paper's rule, though not in the second opinion.", False
    return f"{text}.", True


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
    it = "it" if result.subject is result.best else "the search's best plan"
    if better := proof.better_move:
        plan = plan_code(result.scenario, better.services)
        yield f"A single move improves {it}, to {better.score:.4f}: {plan}."
    elif proof.moves_tried:
        yield f"No single move improves {it}, of {proof.moves_tried:,} that were tried."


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
