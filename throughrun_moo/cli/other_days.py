"""The options that choose other demand than a scenario's own: other dates, or a later year."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli.options import option
from throughrun_moo.domain.errors import InputError

if TYPE_CHECKING:
    from throughrun_moo.domain.model_rule import ModelName
    from throughrun_moo.domain.scenario import Scenario

_PANEL = "Other days"
Across = Annotated[
    str | None,
    option(_PANEL, "COLUMN", "Plan for the mean over its values, within the load limit on each."),
]
TriedAcross = Annotated[
    str | None, option(_PANEL, "COLUMN", "Try the plan on each value of this column.")
]
MeanAcross = Annotated[
    str | None, option(_PANEL, "COLUMN", "Load the trains with the mean over its values.")
]
Values = Annotated[
    str | None, option(_PANEL, "A,B|A..B", "Only these values, or this range of them.")
]
Hold = Annotated[
    str | None, option(_PANEL, "SHARE", "Keep the load limit on this share of them, such as 0.9.")
]
Growth = Annotated[str | None, option(_PANEL, "N%", "Scale all demand, such as by 10%.")]


@dataclass(frozen=True)
class OtherDays:
    """The values of --across, --values, --hold and --growth."""

    across: str | None = None
    values: str | list[str] | None = None
    hold: float | None = None
    growth: float | None = None

    @classmethod
    def typed(
        cls, across: str | None, values: str | None, hold: str | None, growth: str | None
    ) -> "OtherDays":
        """From the options as they were typed. Faults show before any file is read."""
        from throughrun_moo.domain.demand import check_variation

        days = cls(across, values, _share("--hold", hold, 1), _share("--growth", growth, 0.999))
        check_variation(across, values, days.hold, days.growth)
        return days

    def load(self, source: str, model: "ModelName | None", extra: int | None) -> "Scenario":
        """A scenario on that demand, with --model and --extra."""
        from throughrun_moo.inputs.scenario import load_scenario
        from throughrun_moo.study.many_days import varied

        loaded = load_scenario(
            source, model=model, extra=extra, across=self.across, values=self.values
        )
        return varied(loaded, hold=self.hold, growth=self.growth)


def _share(flag: str, text: str | None, most_bare: float) -> float | None:
    """10% or 0.1. A bare number above `most_bare` may be meant as either, and is refused."""
    if text is None:
        return None
    number = text.strip().removesuffix("%")
    try:
        value = float(number)
    except ValueError:
        raise InputError(f"{flag} is {text!r}. Give a share, such as 90% or 0.9.") from None
    if number != text.strip():
        return value / 100
    if abs(value) > most_bare:
        raise InputError(f"{flag} is {text!r}. Give a percentage with %, or a share below 1.")
    return value
