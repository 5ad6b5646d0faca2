"""The options of a comparison, each as a plan and the scenario that it runs on."""

import os
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from throughrun_moo.domain.checks import MAX_OPTIONS
from throughrun_moo.domain.errors import InputError, Problems, argument, located
from throughrun_moo.domain.names import name_key, plain_name
from throughrun_moo.domain.periods import period_number
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import checked_plan
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.inputs.option_files import OptionKind, is_variant_of, option_kind, option_name
from throughrun_moo.inputs.results import SavedPlan, SavedResult, read_result
from throughrun_moo.inputs.scenario import load_scenario
from throughrun_moo.inputs.services import read_services
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.saved import own_scenario


@dataclass(frozen=True, eq=False)
class Proposal:
    """An option, read and not yet scored."""

    name: str
    kind: OptionKind
    source: str | None = None
    """Its file, as it was given."""
    variant: Scenario | None = None
    """The scenario that it runs on, unless that is the base."""
    plan: AnyPlan | None = None
    """None is its variant's baseline, or what a search makes of that."""
    saved: tuple[SavedResult, SavedPlan] | None = None
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Like `notes`, only those that the base does not have too."""

    @property
    def place(self) -> str:
        """How a message names it."""
        return self.source or f"option {self.name!r}"


Given = str | os.PathLike[str] | Scenario | AnyPlan | Evaluation | Result | Proposal
"""All that can be an option."""


def read_options(base: Scenario, options: Iterable[Given] | Mapping[str, Given]) -> list[Proposal]:
    """All their faults are reported together.

    Args:
        base: Of one demand. Each variant's file is read with its period, growth and caps.
        options: As `compare` takes them.
    """
    if isinstance(options, str | os.PathLike) or not isinstance(options, Iterable):
        raise InputError(f"the options are {reprlib.repr(options)}. Give a list of them.")
    named = list(options.items()) if isinstance(options, Mapping) else [("", o) for o in options]
    if not 1 <= len(named) <= MAX_OPTIONS:
        raise InputError(f"there are {len(named)} options. Give from 1 to {MAX_OPTIONS}.")
    problems = Problems()
    found: dict[str, Proposal] = {}
    for number, (name, given) in enumerate(named, start=1):
        with problems.gather():
            proposal = _proposal(base, given, f"Option {number}")
            proposal = replace(proposal, name=plain_name(str(name)) or proposal.name)
            first = found.setdefault(name_key(proposal.name), proposal)
            if first is not proposal:
                raise InputError(
                    f"{first.place} and {proposal.place} are both named {proposal.name!r}. "
                    "An option is named after its file: rename one, or leave it out."
                )
    problems.raise_any()
    return list(found.values())


def _proposal(base: Scenario, given: Given, name: str) -> Proposal:
    """The `name` is for one that has none of its own."""
    if isinstance(given, Proposal):
        return given
    if isinstance(given, str | os.PathLike):
        return _of_file(base, os.fspath(given))
    if isinstance(given, Scenario):
        return _on_variant(Proposal(given.name or name, "variant"), base, _same_period(base, given))
    if isinstance(given, Result):
        proposal = Proposal(name, "result", plan=given.subject.plan)
        own = given.scenario
        is_on_base = (own.network, own.closed) == (base.network, base.closed)
        return proposal if is_on_base else _on_variant(proposal, base, own)
    with located(f"{name}: "):
        plan = given.plan if isinstance(given, Evaluation) else checked_plan(given)
    return Proposal(name, "services", plan=plan)


def _of_file(base: Scenario, place: str) -> Proposal:
    path = Path(place)
    kind = option_kind(place)
    proposal = Proposal(plain_name(option_name(place)) or place, kind, place, files=(path,))
    if kind == "variant":
        return _on_variant(proposal, base, _loaded_like(base, place))
    if kind == "services":
        services, log = read_services(path, base.network)
        return replace(proposal, plan=services, notes=(*log.notes,), warnings=(*log.warnings,))
    saved = read_result(path)
    chosen = _advised_plan(base, saved)
    proposal = replace(proposal, plan=chosen.plan, saved=(saved, chosen))
    own = own_scenario(saved)
    if base.files and is_variant_of(own, base.files[0]):
        return _on_variant(proposal, base, _loaded_like(base, own))
    return proposal


def _advised_plan(base: Scenario, saved: SavedResult) -> SavedPlan:
    if not saved.is_day:
        return saved.advised or saved.plans[0]
    if base.period is None:
        raise InputError(
            f"{saved.path} plans a whole day, and options are compared in one hour. Give its "
            f"scenario, and choose a period with {argument('period')}."
        )
    names = [str(one.period) for one in saved.plans]
    return saved.plans[period_number(base.period.name, names, str(saved.path))]


def _loaded_like(base: Scenario, place: str) -> Scenario:
    """A scenario under all that a run has set over the base's own keys."""
    spread = base.spread
    variant = load_scenario(
        place,
        model=base.origin.model if base.origin else None,
        extra=base.origin.extra if base.origin else None,
        across=spread.column if spread else None,
        values=spread.values if spread else None,
    )
    variant = varied(variant, hold=spread.hold if spread else None, growth=base.growth)
    caps = base.caps
    if "lock" in caps:
        caps["lock"] = tuple(dict.fromkeys([*(variant.operation.lock or ()), *caps["lock"]]))
    return _same_period(base, variant).with_caps(caps)


def _same_period(base: Scenario, variant: Scenario) -> Scenario:
    if not variant.periods:
        return variant
    return variant.for_period(base.period.name if base.period else None)


def _on_variant(proposal: Proposal, base: Scenario, variant: Scenario) -> Proposal:
    def is_new(text: str) -> bool:
        return _in_full(text, variant) not in known

    known = {_in_full(text, base) for text in (*base.notes, *base.warnings)}
    return replace(
        proposal,
        variant=variant,
        files=(*proposal.files, *variant.files),
        notes=tuple(filter(is_new, variant.notes)),
        warnings=tuple(filter(is_new, variant.warnings)),
    )


def _in_full(text: str, scenario: Scenario) -> str:
    """A note that opens with a file, however a scenario reaches that file."""
    for file in scenario.files:
        text = text.replace(str(file), os.path.realpath(file), 1) if str(file) in text else text
    return text
