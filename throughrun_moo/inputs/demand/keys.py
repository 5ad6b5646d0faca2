"""The keys under [demand]."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from throughrun_moo.domain.demand import Basis
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, Text, Texts, as_list, file_table


class TapValues(Keys):
    """What the column of taps holds for a way in and for a way out."""

    entry: Texts
    exit: Texts


class DemandKeys(FileKeys):
    where: dict[str, Texts] = {}
    add_up: Annotated[list[Text], BeforeValidator(as_list)] = []
    window: Annotated[list[Text], Field(min_length=2, max_length=2)] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    hours: Annotated[float, Field(ge=0.001)] | None = None
    rows: Literal["origin", "destination"] | None = None
    exits: Annotated[FileKeys | None, BeforeValidator(file_table)] = None
    tap_values: TapValues | None = None
    gateways: Annotated[FileKeys | None, BeforeValidator(file_table)] = None
    drop_unknown: bool = False
    absent: Annotated[list[Text], BeforeValidator(as_list)] = []
    decay_km: Annotated[float, Field(ge=0.5)] = 10
    basis: Basis = "supplied"
    note: str = ""
