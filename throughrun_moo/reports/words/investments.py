"""The investments of `worth` in words, and in one table."""

from collections import Counter
from collections.abc import Callable, Sequence

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import Sentence, TextTable
from throughrun_moo.reports.words import ladder, wording
from throughrun_moo.reports.words.changes import in_words, min_unit, saving
from throughrun_moo.study.answers.appraisal import Appraisal, Investment
from throughrun_moo.study.answers.improvement import Rung

_NOUNS = {"link": "link", "turnback": "turn-back"}


def title(answer: Appraisal, investment: Investment) -> str:
    """Such as `Link at Mill`. Lines are named where they tell two at one station apart."""
    if investment.kind == "trains":
        return in_words(investment.idea.trains, "more train").capitalize()
    network = investment.scenario.network
    text = f"{_NOUNS[investment.kind].capitalize()} at {network.shown(str(investment.at))}"
    alike = [one for one in answer.investments if one.idea[:2] == investment.idea[:2]]
    if investment.kind == "link" and len(alike) > 1:
        text += f" ({wording.joined([network.label(line) for line in investment.lines])})"
    return text


def lead(answer: Appraisal) -> str:
    """What the best thing to build gains; and more trains, if they gain more."""
    helping = answer.helping
    built = next((one for one in helping if one.kind != "trains"), None)
    if built:
        name = title(answer, built)
        text = f"Best to build: a {name[0].lower()}{name[1:]}. {gain_sentence(answer, built)}"
    else:
        is_sure = all(one.proven for one in answer.investments if one.kind != "trains")
        text = f"No link or turn-back {'helps' if is_sure else 'was found to help'}."
    bought = helping[: helping.index(built) if built else None]
    if bought:
        least = bought[-1]
        ending = "s" * (least.idea.trains == 1)
        does = f"do{'es' * bool(ending)} more" if built else _gains(answer, least, ending)
        text += f" {title(answer, least)} {does}."
    return text


def gain_sentence(answer: Appraisal, investment: Investment) -> str:
    """What it gains on the best plan without it."""
    return f"It {_gains(answer, investment, 's')}."


def service_words(answer: Appraisal, plan: Rung) -> str:
    """A sentence for each change to the baseline. No investment renames a station or a line."""
    return ladder.changes_words(answer, plan) or "Change nothing."


def reference_sentence(answer: Appraisal) -> Sentence:
    """What the gains are measured against."""
    without = answer.without
    today = wording.baseline_words(answer.scenario)
    scope = f"at most {in_words(without.most_changes, 'change')} to {today}"
    text = f"Each gain is on the best plan without the investment, of {scope}."
    if without.changes:
        text += f" That already {saving(answer.ladder.saved_min(without), without)}."
    return Sentence(f"{text} Building costs are not counted.", role="note", is_tight=True)


def ranking_table(
    answer: Appraisal, shown: Sequence[Investment], *, with_words: bool = False
) -> TextTable:
    """A row for each of some investments, and a last one for the best plan without any.

    Args:
        answer: Of `worth`.
        shown: Some of those that help.
        with_words: Whether a column has the changes that would use each.
    """
    unit = min_unit(answer.baseline)
    gains: dict[str, Callable[[Investment], str]] = {
        f"Saves,\n{unit}": lambda one: f"{one.saved_min:z,.2f}",
        "Saves,\nh": lambda one: f"{one.saved_h:z,.0f}",
    }
    if costs := answer.scenario.costs:
        gains[f"Gain,\n{costs.currency}/h"] = lambda one: f"{one.net_gain:z,.0f}"
    figures = ladder.plan_columns([answer.without, *(one.plan for one in shown)])

    def row(name: str, plan: Rung, own: Sequence[str], search: str) -> list[str]:
        words = [service_words(answer, plan)] if with_words else []
        return [name, *words, *own, *(show(plan) for show in figures.values()), search]

    rows = [
        row(title(answer, one), one.plan, [show(one) for show in gains.values()], one.effort)
        for one in shown
    ]
    effort = "proven" if answer.without.proven else "searched"
    rows.append(row("None", answer.without, [""] * len(gains), effort))
    headings = ["Investment", *["Service that uses it"] * with_words, *gains, *figures, "How sure"]
    return TextTable(headings, rows, left=1 + with_words, is_hanging=not with_words)


def rest_sentence(answer: Appraisal, shown: Sequence[Investment]) -> Sentence:
    """How many a table leaves out, and why."""
    others = len(answer.helping) - len(shown)
    idle = [one for one in answer.investments if not one.helps and one.effort != "untried"]
    parts = [f"{others} more help{'s' * (others == 1)} less."] if others else []
    if idle:
        gain = "there is no gain" if all(one.proven for one in idle) else "no gain was found"
        parts.append(f"For {len(idle)} of the {len(answer.investments)}, {gain}.")
    return Sentence(" ".join(parts), is_tight=True)


def standing(answer: Appraisal) -> Sentence:
    """Which gains are proven."""
    efforts = Counter(one.effort for one in answer.investments)
    if efforts["proven"] == len(answer.investments):
        return Sentence("Every gain is proven.", "good", "standing", is_tight=True)
    parts = [f"Proven: {efforts['proven'] or 'none'} of {plural(efforts.total(), 'gain')}."]
    if efforts["searched"]:
        parts.append(f"For {efforts['searched']}, it is the best that a search found.")
    if efforts["screened"]:
        parts.append(f"{efforts['screened']} had only a brief screen, and may gain more.")
    if efforts["untried"]:
        cause = "the time limit" if answer.timed_out else "the interruption"
        parts.append(f"{efforts['untried']} went untried, because of {cause}.")
    detail = "With fewer --changes, more can be proven."
    return Sentence(" ".join(parts), "doubt", "standing", is_tight=True, detail=detail)


def _gains(answer: Appraisal, investment: Investment, ending: str) -> str:
    gains = [saving(investment.saved_min, investment.plan, ending)]
    if answer.scenario.least_cost and answer.scenario.costs:
        money = f"{investment.net_gain:z,.0f} {answer.scenario.costs.currency} an hour"
        gains.insert(0, f"gain{ending} {money} in all")
    relief = ladder.relief(investment.plan, answer.without, ending)
    return wording.joined([relief, *gains] if relief else gains)
