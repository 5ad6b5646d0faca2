"""The documents of `compare` and `worth`, in which each plan has routes of its own."""

from throughrun_moo.domain.plans.records import picked
from throughrun_moo.reports.export.documents import opening
from throughrun_moo.reports.export.fields import Document, record
from throughrun_moo.reports.export.format2 import change_fields, route_fields, rung_record
from throughrun_moo.reports.words import investments, options
from throughrun_moo.study.answers.appraisal import Appraisal, Investment
from throughrun_moo.study.answers.side_by_side import OPTION_FIGURES, Option, SideBySide


def comparison_document(answer: SideBySide) -> Document:
    """The baseline, and each option in the order given."""
    names = answer.names()

    def beaten_by(option: Option) -> list[str]:
        return [names[one] for one in answer.beaten_by(option)]

    return {
        **opening("compare", answer, answer.baseline.routes),
        "notes": list(answer.notes),
        "verdict": f"{options.lead(answer)} {options.beaten_sentence(answer).text}",
        "most_changes": answer.most_changes,
        "baseline": record(answer.baseline),
        "baseline_beaten_by": beaten_by(answer.today),
        "options": [
            _option_fields(answer, one) | {"beaten_by": beaten_by(one)} for one in answer.options
        ],
    }


def _option_fields(answer: SideBySide, option: Option) -> Document:
    loss = option.impact.worst_loss if option.impact else None
    changes = [*option.changes, *option.later_changes]
    return {
        **picked(option, ("name", "kind", "source", *OPTION_FIGURES)),
        "other_demand": option.has_other_demand,
        "worst_loss": loss._asdict() if loss else None,
        "text": options.what_changes(answer, option, in_full=True),
        "changes": change_fields(option.scenario.network, changes),
        "proven": option.search.recommended.proven if option.search else None,
        "plan": record(option.plan),
        **route_fields(option.plan.routes),
    }


def appraisal_document(answer: Appraisal) -> Document:
    """The investments, best first."""
    network = answer.scenario.network

    def fields(investment: Investment) -> Document:
        figures = ("saved_h", "net_gain", "proven", "effort")
        return {
            **picked(investment, ("kind", "at", "lines", *figures)),
            "plan": rung_record(network, investment.plan),
            **route_fields(investment.plan.routes),
        }

    return {
        **opening("worth", answer, [*answer.baseline.routes, *answer.without.routes]),
        "verdict": investments.lead(answer),
        "least_cost": answer.scenario.least_cost,
        "seed": answer.ladder.seed,
        **picked(answer, ("evaluations", "interrupted", "timed_out")),
        "baseline": rung_record(network, answer.baseline),
        "without": rung_record(network, answer.without),
        "investments": list(map(fields, answer.investments)),
    }
