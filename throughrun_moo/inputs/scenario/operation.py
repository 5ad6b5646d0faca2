"""The tables [operation], [lines], [through] and [extra], as the operator's values."""

from collections.abc import Sequence
from typing import Any

from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.operation import Operation, Overrides
from throughrun_moo.inputs.scenario.schema import ScenarioKeys, ServiceKeys


def operation_of(keys: ScenarioKeys, names: Sequence[str], model: ModelName) -> Operation:
    """The operator's values. Each problem starts with the tables that it is in.

    Args:
        keys: The scenario's.
        names: Of the lines, in order. There are none if the stations could not be read.
        model: Each asks something else of the extra services.
    """
    problems = Problems()
    lines = _line_overrides(keys, names, problems)
    through = _extra_overrides(keys, problems)
    tables = {"[lines]": keys.lines, "[through]": keys.through.given(), "[extra]": _of_extra(keys)}
    others = " and ".join(table for table, given in tables.items() if given)
    with problems.gather(f"[operation] with {others}: " if others else "[operation]: "):
        operation = Operation(
            **keys.operation.given(), lines=lines, through=through, line_names=names
        )
        if model == "paper":
            operation.require_through_service()
        elif names:
            _require_extra_services(operation)
    problems.raise_any()
    return operation


def _line_overrides(
    keys: ScenarioKeys, names: Sequence[str], problems: Problems
) -> tuple[Overrides, ...]:
    lines = [Overrides() for _ in names]
    numbers = {name_key(name): number for number, name in enumerate(names)}
    for name, own in keys.lines.items():
        with problems.gather(f'[lines."{name}"]: '):
            overrides = Overrides(**own.model_dump(exclude={"separate_track", "colour"}))
            if name_key(name) in numbers:
                lines[numbers.pop(name_key(name))] = overrides
            elif names:
                raise InputError(
                    f"no line has this name, or it has a table already.{suggestion(name, names)} "
                    f"Give at most one table for each of {listing(names, 30)}."
                )
    return tuple(lines)


def _of_extra(keys: ScenarioKeys) -> dict[str, object]:
    """What [extra] sets of the keys that a line has too."""
    given = keys.extra.given() if keys.extra else {}
    return {key: value for key, value in given.items() if key in ServiceKeys.model_fields}


def _extra_overrides(keys: ScenarioKeys, problems: Problems) -> Overrides:
    """[extra] overrides [through], key by key."""
    values: dict[str, Any] = {}
    for table, given in (("[through]", keys.through.given()), ("[extra]", _of_extra(keys))):
        with problems.gather(f"{table}: "):
            Overrides(**given)
            values |= given
    return Overrides(**values)


def _require_extra_services(operation: Operation) -> None:
    """Refuse values that no extra service of a network could keep, whatever its route."""
    problems = Problems()
    own = operation.through
    rules = [operation.line_rules(line) for line in range(len(operation.lines))]
    least = own.min_frequency or operation.min_frequency
    most = own.max_frequency or max(line.max_frequency for line in rules)
    if (own.min_frequency or own.max_frequency) and least > most:
        problems.add(
            f"the extra services' min_frequency is {least}, above max_frequency {most}. Lower the "
            "one or raise the other."
        )
    allowed = {cars for line in rules for cars in line.formations}
    if not allowed.issuperset(own.formations or ()):
        problems.add(
            f"the extra services' formations are {list(own.formations or ())}. Choose from those "
            f"that a line allows: {sorted(allowed)}."
        )
    problems.raise_any()
