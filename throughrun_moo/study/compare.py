"""This or that? Plans and variants, side by side."""

from collections.abc import Iterable, Mapping, Sequence

from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, Problems, located
from throughrun_moo.domain.plans.changes import changes_between
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.models.model import model_for, open_baseline
from throughrun_moo.scoring.evaluator import Evaluator, require_trips
from throughrun_moo.search.settings import DEFAULT_SEED, SearchSettings
from throughrun_moo.search.stopping import require_uninterrupted
from throughrun_moo.study.answers.differences import Differences, changes_across
from throughrun_moo.study.answers.improvement import Improvement
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.side_by_side import Option, SideBySide
from throughrun_moo.study.answers.warnings import (
    platform_warnings,
    unit_warnings,
    unsettled_warnings,
)
from throughrun_moo.study.options import Given, Proposal, read_options
from throughrun_moo.study.saved import changed_figure_warnings
from throughrun_moo.study.searching.climb import Climb, climb_settings


def compare(
    scenario: Scenario,
    options: Iterable[Given] | Mapping[str, Given],
    *,
    changes: int | None = None,
    seed: int = DEFAULT_SEED,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> SideBySide:
    """Up to twelve options beside the baseline. One that breaks a limit is shown with it.

    All are scored in one model: the network model, if any of them or a search needs it.

    Args:
        scenario: The base, of one demand.
        options: Each is the path of a services table, a saved result or a variant; or a plan, an
            evaluation, a `Result` or a `Scenario`. A mapping gives them names of its own.
        changes: With it, a variant's plan is what `improve` recommends for it with at most so many
            changes, within the base's trains and cars. Otherwise it is the variant's baseline.
        seed: The same one repeats those searches exactly.
        time_limit: In seconds, for all of them together.
        progress: Hears the share of them that is done.

    Raises:
        InputError: If the scenario, an option or an argument cannot be used.
    """
    require_scenario(scenario)
    most = 1 if changes is None else changes
    settings = climb_settings(most, seed, None, False, time_limit, progress)
    if scenario.periods:
        scenario = scenario.for_period(None)  # its error lists them
    proposals = read_options(scenario, options)
    searched = [one for one in proposals if changes and one.plan is None]
    notes = [*scenario.notes, *(note for one in proposals for note in one.notes)]
    if changes and not searched:
        notes.append("only variants are searched for changes, and no option is one.")
    if needing := _needing_network(scenario, proposals, searched):
        notes.append(f"all are scored in the network model, which {needing} needs.")
        scenario = scenario.in_network_model()

    scorer = _Scorer(scenario)
    problems = Problems()
    found = {}
    for proposal in proposals:  # all of them, so that no fault waits behind a search
        with problems.gather():
            found[proposal] = scorer.as_given(proposal)
    problems.raise_any()
    for number, proposal in enumerate(searched):
        part = settings.part(number / len(searched), (number + 1) / len(searched))
        found[proposal] = scorer.improved(proposal, found[proposal], most, part)
    return SideBySide(
        scenario=scenario,
        today=scorer.today,
        options=tuple(found.values()),
        most_changes=changes,
        notes=tuple(dict.fromkeys(notes)),
        warnings=scorer.warnings(found),
    )


def _needing_network(
    base: Scenario, proposals: Sequence[Proposal], searched: Sequence[Proposal]
) -> str | None:
    """The first thing that the paper's model cannot hold, where the base is in that model."""
    if base.model != "paper":
        return None
    if searched:
        return "the search for changes"
    is_asked_for = base.origin is not None and base.origin.model == "paper"
    for proposal in proposals:
        own = proposal.variant or base
        if own.model != "paper":
            return proposal.place
        if proposal.plan is not None and not isinstance(proposal.plan, Plan) and not is_asked_for:
            try:
                Plan.from_services(own.pair, proposal.plan)
            except InputError:
                return proposal.place
    return None


class _Scorer:
    """Turns proposals into options. All that run on the base share its evaluator."""

    def __init__(self, base: Scenario) -> None:
        self._base = base
        self._evaluator = model_for(base).evaluator(base)
        baseline = self._evaluator.baseline()
        require_trips(base, baseline.time_h)
        result = Result.of_plan(self._evaluator, baseline)
        self.today = Option(name="baseline", kind="baseline", result=result)
        self._failures: dict[Proposal, str] = {}

    def as_given(self, proposal: Proposal) -> Option:
        """With its own plan, or else its variant's baseline."""
        evaluator = self._evaluator
        if variant := proposal.variant:
            if self._base.model == "network":
                variant = variant.in_network_model()
            evaluator = model_for(variant).evaluator(variant)
        if proposal.plan is None:
            return self._option(proposal, evaluator, evaluator.baseline())
        with located(f"{proposal.place}: "):
            return self._option(proposal, evaluator, evaluator.evaluate_stranding(proposal.plan))

    def improved(
        self, proposal: Proposal, given: Option, changes: int, settings: SearchSettings
    ) -> Option:
        """With what `improve` recommends. If nothing keeps the caps, the baseline shows why."""
        operation = given.scenario.operation
        today = self.today.plan
        caps = {
            "max_trains": operation.max_trains or today.fleet_trains,
            "max_fleet_cars": operation.max_fleet_cars or today.fleet_cars,
        }
        climb = Climb(given.scenario.with_caps(caps), changes, settings)
        try:
            search = climb.answer()
        except NoFeasiblePlanError as error:
            self._failures[proposal] = f"its baseline is shown unchanged. {error}"
            return self._option(proposal, climb.evaluator, climb.evaluator.baseline())
        require_uninterrupted(search)
        return self._option(proposal, climb.evaluator, search.recommended, search)

    def warnings(self, options: Mapping[Proposal, Option]) -> tuple[str, ...]:
        """Those of the base, and then each option's own under its name."""
        base = self._base
        found = [*base.warnings, *unit_warnings(base, [self._evaluator])]
        found += platform_warnings(base, [self.today.plan], "the baseline")
        for proposal, option in options.items():
            own = [one for one in self._warnings_of(proposal, option) if one not in found]
            found += [f"{option.name}: {warning}" for warning in own]
        shown = [self.today.plan, *(option.plan for option in options.values())]
        return tuple(dict.fromkeys([*found, *unsettled_warnings(shown)]))

    def _warnings_of(self, proposal: Proposal, option: Option) -> list[str]:
        scenario = option.scenario
        found = [*proposal.warnings, *platform_warnings(scenario, [option.plan], "the plan")]
        if proposal in self._failures:
            found.append(self._failures[proposal])
        if proposal.saved:
            saved, chosen = proposal.saved
            planned = saved.demand
            is_same = not (planned.across or scenario.spread)
            is_same &= (planned.growth or 0) == scenario.growth
            found += changed_figure_warnings(
                saved, [chosen], scenario, [option.plan], is_same_demand=is_same
            )
        if scenario.feels_crowding != self._base.feels_crowding:
            found.append(
                "only one of it and the base counts crowding, so felt minutes are set against the "
                "clock's. Put [crowding] in the base, for both."
            )
        return found

    def _option(
        self,
        proposal: Proposal,
        evaluator: Evaluator,
        plan: Evaluation,
        search: Improvement | None = None,
    ) -> Option:
        base = self._base
        own = evaluator.scenario
        before, after, later = self.today.plan, plan, []
        if own.closures.stretches != base.closures.stretches:  # the cutting back is no change
            before = open_baseline(base) if base.closed else before
            after = open_baseline(own)
            later = changes_between(evaluator.baseline(), plan)
        return Option(
            name=proposal.name,
            kind=proposal.kind,
            source=proposal.source,
            result=Result.of_plan(evaluator, plan),
            base=self.today,
            differences=None if own is base else Differences.between(base, own),
            changes=tuple(changes_across(base.network, before, own.network, after)),
            later_changes=tuple(later),
            search=search,
        )
