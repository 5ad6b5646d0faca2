"""What the page of a front takes from its objectives: axes, questions, filters and words."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.objectives import OBJECTIVES, USUAL_OBJECTIVES, Objective
from throughrun_moo.reports.tables.named_plans import questions_for
from throughrun_moo.reports.words import wording

_NO_COLOUR = "none"
_COUNT_WORDS = {3: "three", 4: "four", 5: "five"}


class _Cap(NamedTuple):
    """A filter on one figure, and the argument that holds a new search to it."""

    key: str
    argument: str
    is_limit: bool
    """Whether it is a limit of the scenario. Otherwise it only cuts a front short."""


_CAPS = (
    _Cap("fleet_cars", "max_fleet_cars", is_limit=True),
    _Cap("fleet_trains", "max_trains", is_limit=True),
    _Cap("time_h", "max_time_h", is_limit=False),
    _Cap("car_km", "max_car_km", is_limit=False),
    _Cap("max_load_factor", "max_load_factor", is_limit=True),
)


def front_data(searched: Sequence[Objective]) -> dict[str, Any]:
    """What the scripts get as `DATA.front`.

    Args:
        searched: The objectives that the front was searched on.
    """
    keys = [objective.key for objective in searched]
    return {
        "objectives": keys,
        "names": _names(searched),
        "isCurve": _is_curve(searched),
        "axes": _axes(searched),
        "questions": [question._asdict() for question in questions_for(searched)],
        "caps": [
            {"key": cap.key, "option": option_for(cap.argument), "isLimit": cap.is_limit}
            for cap in _CAPS
        ],
    }


def front_words(searched: Sequence[Objective], scored: Sequence[Objective]) -> dict[str, Any]:
    """What the template says of the objectives.

    Args:
        searched: Those that the front was searched on.
        scored: Those of the scenario's weights.
    """
    weighed = weighed_objectives(scored, searched)
    passengers = [objective for objective in weighed if not objective.is_cost]
    operator = [objective for objective in weighed if objective.is_cost]
    return {
        "searched": _listed(searched),
        "unsearched": _listed([objective for objective in weighed if objective not in searched]),
        "count": _COUNT_WORDS.get(len(searched), len(searched)),
        "is_curve": _is_curve(searched),
        "passengers": _listed(passengers),
        "operator": _listed(operator),
        "side": "pair" if len(passengers) == len(operator) == 2 else "side",
    }


def weighed_objectives(
    scored: Sequence[Objective], searched: Sequence[Objective]
) -> list[Objective]:
    """Those that have a slider. One that the front alone has starts with a weight of 0.

    Args:
        scored: Those of the scenario's weights.
        searched: Those that the front was searched on.
    """
    return list(dict.fromkeys([*scored, *searched]))


def _names(searched: Sequence[Objective]) -> dict[str, str] | None:
    """What `--objectives` calls each key; or None, where a command can leave that option out."""
    if tuple(searched) == USUAL_OBJECTIVES:
        return None
    return {objective.key: objective.weight for objective in OBJECTIVES}


def _is_curve(searched: Sequence[Objective]) -> bool:
    return len(searched) == 2


def _axes(searched: Sequence[Objective]) -> dict[str, str]:
    """What passengers get goes up, and what it costs goes across. A third gives the colour."""
    up, *rest = sorted(searched, key=lambda objective: objective.is_cost)
    across, *rest = sorted(rest, key=lambda objective: not objective.is_cost)
    others = [objective.key for objective in searched if objective in rest]
    return {"x": across.key, "y": up.key, "colour": others[0] if others else _NO_COLOUR}


def _listed(objectives: Sequence[Objective]) -> str:
    return wording.joined([objective.short_name for objective in objectives]) if objectives else ""
