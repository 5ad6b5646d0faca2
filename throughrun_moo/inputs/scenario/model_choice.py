"""The model that a caller or a scenario file asks for, and what is refused under it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args

from throughrun_moo.domain.checks import MAX_EXTRA_SERVICES, check_number
from throughrun_moo.domain.errors import InputError, Problems, argument
from throughrun_moo.domain.model_rule import (
    ModelName,
    choose_model,
    network_keys_in,
    station_keys,
    why_network,
)
from throughrun_moo.domain.track.line_pair import unlike_a_pair
from throughrun_moo.domain.track.lines import Line


@dataclass(frozen=True)
class ModelArguments:
    """What the caller sets over a scenario's own keys.

    Args:
        model: In place of the key `model`.
        extra: In place of `extra.most`. It implies the network model.
    """

    model: ModelName | None = None
    extra: int | None = None

    def __post_init__(self) -> None:
        problems = Problems()
        if self.model not in (None, *get_args(ModelName)):
            problems.add(f"{argument('model')} is {self.model!r}. Give paper or network.")
        if self.extra is not None:
            check_number(problems, argument("extra"), self.extra, 0, MAX_EXTRA_SERVICES, whole=True)
            if self.model == "paper":
                problems.add(
                    f"{argument('extra', self.extra)} belongs to the network model, and "
                    f"{argument('model')} is paper. Leave one of them out."
                )
        problems.raise_any()

    @property
    def options(self) -> tuple[str, ...]:
        """The same, as a command takes them."""
        options: list[str] = []
        if self.model is not None:
            options += ["--model", self.model]
        if self.extra is not None:
            options += ["--extra", str(self.extra)]
        return tuple(options)


class ModelChoice:
    """All that bears on the model of one scenario.

    Args:
        document: The scenario's TOML. A network key counts even where its value is faulty.
        stated: Its key `model`.
        arguments: They come before the file.
    """

    def __init__(
        self, document: dict[str, Any], stated: ModelName | None, arguments: ModelArguments
    ) -> None:
        self._network_keys = network_keys_in(document)
        self._by_argument = bool(arguments.options)
        self._stated = "network" if arguments.extra is not None else arguments.model or stated

    @property
    def is_by_shape(self) -> bool:
        """Whether the lines alone decide."""
        return self._stated is None and not self._network_keys

    def model(self, lines: Sequence[Line]) -> ModelName:
        """The one that is stated, or else the paper's wherever the lines and keys fit it."""
        return choose_model(self._stated, lines, self._network_keys)

    def require_keys_fit(self) -> None:
        """Refuse the network model's keys where the paper's model is asked for."""
        self._refuse_for_paper(self._network_keys)

    def require_lines_fit(self, lines: Sequence[Line]) -> None:
        """Refuse other lines than two that meet once, where the paper's model is asked for."""
        if self._stated == "paper" and (reason := unlike_a_pair(lines)):
            raise InputError(
                f"{reason}, and {self._asker} asks for the paper's model. List two lines that "
                f"share exactly one station, under one name, or {self._remedy}."
            )
        self._refuse_for_paper(station_keys(lines))

    def reason(self, lines: Sequence[Line]) -> str | None:
        """Why the network model is used, where nothing asks for it by name."""
        return None if self._stated else why_network(lines, self._network_keys)

    def _refuse_for_paper(self, keys: Sequence[str]) -> None:
        if self._stated == "paper" and keys:
            raise InputError(
                *(
                    f"{key} belongs to the network model, and {self._asker} asks for the paper's. "
                    f"Remove it, or {self._remedy}."
                    for key in keys
                )
            )

    @property
    def _asker(self) -> str:
        return argument("model", "paper") if self._by_argument else 'model = "paper"'

    @property
    def _remedy(self) -> str:
        if self._by_argument:
            return f"use {argument('model', 'network')}"
        return 'set model = "network"'
