"""The scenario that a command works on, as its options choose and change it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from throughrun_moo.cli.options import DEFAULT_SCENARIO, numbers, share
from throughrun_moo.cli.progress import progress_bar
from throughrun_moo.domain.errors import Problems, located, option_for

if TYPE_CHECKING:
    from throughrun_moo.domain.demand import OtherDemands
    from throughrun_moo.domain.model_rule import ModelName
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.inputs.results import SavedResult

_READING = "Reading the files"


@dataclass(frozen=True)
class OtherDays:
    """The values of --across, --values, --hold and --growth."""

    across: str | None = None
    values: str | list[str] | None = None
    hold: float | None = None
    growth: float | None = None

    @classmethod
    def typed(
        cls,
        across: str | None,
        values: str | None,
        *,
        hold: str | None = None,
        growth: str | None = None,
    ) -> "OtherDays":
        """From the options as they were typed. Faults show before any file is read."""
        from throughrun_moo.domain.demand import check_variation

        hold_share = share("--hold", hold, most_bare=1)
        growth_share = share("--growth", growth, most_bare=0.999)
        check_variation(across, values, hold_share, growth_share)
        return cls(across, values, hold_share, growth_share)

    def are_those_of(self, saved: "SavedResult") -> bool:
        """Whether they are sure to choose the demand that a result was planned for."""
        planned = saved.demand
        return not (self.across or planned.across) and (self.growth or None) == planned.growth

    @property
    def are_given(self) -> bool:
        """Whether they choose any other demand than the scenario's own."""
        return self != OtherDays()


@dataclass(frozen=True)
class ScenarioChoice:
    """The scenario that a command names, or else its saved result's own, in the result's model."""

    place: str
    model: "ModelName | None"
    extra: int | None
    opening: str = ""
    """Of an error in loading it."""
    is_results_own: bool = False

    @classmethod
    def of(
        cls,
        saved: "SavedResult | None",
        given: str | None,
        model: "ModelName | None",
        extra: int | None,
    ) -> "ScenarioChoice":
        """From the file of --result, and the values of SCENARIO, --model and --extra."""
        if saved is None or not saved.source:
            return cls(given or DEFAULT_SCENARIO, model, extra)
        from throughrun_moo.study.saved import is_own_scenario, own_scenario

        if given is not None:
            return cls(given, model, extra, is_results_own=is_own_scenario(saved, given))
        if model is None and extra is None:
            model = saved.model
            extra = saved.extra
        opening = f"{saved.path} names a scenario that cannot be used, so give SCENARIO. "
        return cls(own_scenario(saved), model, extra, opening, is_results_own=True)

    def under(self, caps: "Caps", saved: "SavedResult | None" = None) -> "ScenarioChoice":
        """The same, in the network model if a run or its saved result sets rules of operation."""
        from throughrun_moo.domain.operation import RULES

        has_rules = any(key in RULES for key in (*caps.given, *(saved.caps if saved else ())))
        return replace(self, model="network") if has_rules and self.model is None else self

    def load(self, days: OtherDays) -> "Scenario":
        """The scenario, on the demand that some options choose."""
        from throughrun_moo.inputs.scenario import load_scenario
        from throughrun_moo.study.many_days import varied

        with located("" if days.across else self.opening), progress_bar(_READING):
            scenario = load_scenario(
                self.place,
                model=self.model,
                extra=self.extra,
                across=days.across,
                values=days.values,
            )
            return varied(scenario, hold=days.hold, growth=days.growth)

    def load_under(self, caps: "Caps", days: OtherDays) -> "Scenario":
        """The same, under a run's caps and rules, and in the model that those need."""
        return capped(self.under(caps).load(days), caps)

    def load_for_trials(
        self, days: OtherDays, period: str | None
    ) -> tuple["Scenario", "OtherDemands | None"]:
        """The scenario on its own one demand, and with --across, the demand under each value."""
        from throughrun_moo.inputs.scenario import load_across
        from throughrun_moo.study.many_days import scaled, varied

        if not days.across:
            return one_period(self.load(days), period), None
        with progress_bar(_READING):
            scenario, others = load_across(
                self.place,
                period,
                days.across,
                model=self.model,
                extra=self.extra,
                values=days.values,
            )
        if days.growth:
            grown = {value: scaled(one, days.growth) for value, one in others.by_value.items()}
            others = others._replace(by_value=grown)
        return varied(scenario, growth=days.growth), others


class Caps(NamedTuple):
    """The values of the options that are named after these keys of `Operation`."""

    max_fleet_cars: int | None
    max_trains: int | None
    max_load_factor: float | None
    cycle_min: int | None = None
    lock: list[str] | None = None

    @property
    def given(self) -> dict[str, Any]:
        """Those that are set."""
        return {key: value for key, value in self._asdict().items() if value is not None}


def capped(scenario: "Scenario", caps: Caps) -> "Scenario":
    """The scenario under the caps and the rules that are given. Locks add to its own."""
    given = caps.given
    if caps.lock:  # first, since a locked line is exempt from the cycle
        locked = dict.fromkeys([*(scenario.operation.lock or ()), *given.pop("lock")])
        given = {"lock": tuple(locked), **given}
    problems = Problems()
    for key, value in given.items():
        with problems.gather(f"{option_for(key)}: "):
            scenario = scenario.with_caps({key: value})
    problems.raise_any()
    return scenario


def as_asked(
    scenario: "Scenario", saved: "SavedResult | None", caps: Caps, weights: str | None
) -> "Scenario":
    """The scenario under the caps and weights that are given, or else under a saved result's."""
    if saved:
        from throughrun_moo.study.saved import as_it_was_run

        given = [key for key in caps.given if key != "lock"] + ["weights"] * (weights is not None)
        scenario = as_it_was_run(saved, scenario, given)
    return with_weights(capped(scenario, caps), weights)


def one_period(scenario: "Scenario", period: str | None) -> "Scenario":
    """The scenario of one demand. Where it has periods, --period must choose."""
    if scenario.periods or period is not None:
        return scenario.for_period(period)
    return scenario


def with_weights(scenario: "Scenario", weights: str | None) -> "Scenario":
    """The scenario under the value of --weights."""
    values = numbers("--weights", weights, float, "0.3,0.2,0.3,0.2")
    with located("--weights: "):
        return scenario.with_weights(values)
