"""The plans of a result that was saved with --json."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.records import FORMAT_1_PLAN
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import load

FORMAT = 1
_REMEDY = "Give a file that holds what weighted, pareto, evaluate or day printed with --json."


@dataclass(frozen=True)
class SavedPlan:
    plan: Plan
    period: str | None
    record: dict[str, Any]


@dataclass(frozen=True)
class SavedResult:
    plans: list[SavedPlan]
    is_day: bool
    """There is a plan for each period, rather than plans to choose from."""
    source: str | None
    """Its scenario, as it was named then."""


def read_result(path: Path) -> SavedResult:
    content = load(path)
    try:
        # A shell's redirection may have written UTF-16 or a code page.
        document = json.loads(content.decode(encoding.detect(content).name).strip("\ufeff\x1a"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). {_REMEDY}") from None
    version = _field(document, "format", object)
    if version != FORMAT:
        raise InputError(
            f"{path}: format is {version!r}, and this version reads format {FORMAT}. "
            f"{'Upgrade throughrun-moo.' if isinstance(version, int) else _REMEDY}"
        )
    scenario = _field(document, "scenario", dict)
    if periods := _field(document, "periods", list):
        plans = [
            _saved(_field(one, "plan", dict), _field(one, "name", str), f"{path}, period {n}: ")
            for n, one in enumerate(periods, start=1)
        ]
    else:
        period, records = _field(scenario, "period", str), _field(document, "plans", list) or []
        plans = [_saved(one, period, f"{path}, plan {n}: ") for n, one in enumerate(records, 1)]
    if not plans:
        raise InputError(f"{path} holds no plans. {_REMEDY}")
    return SavedResult(plans, bool(periods), _field(scenario, "source", str))


def _field(parent: object, key: str, kind: type) -> Any:
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else None


def _saved(record: object, period: str | None, place: str) -> SavedPlan:
    names = FORMAT_1_PLAN
    with located(place):
        if not isinstance(record, dict) or (missing := [n for n in names if n not in record]):
            what = missing[0] if isinstance(record, dict) else "the plan"
            raise InputError(f"{what} is missing. {_REMEDY}")
        for name in ("from_station", "to_station"):
            if not isinstance(record[name], str | None):
                raise InputError(f"{name} is {record[name]!r}. Give a station's name, or null.")
        return SavedPlan(Plan(**{name: _whole(record[name]) for name in names}), period, record)


def _whole(value: Any) -> Any:
    """Some tools write 6 back as 6.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
