"""Stations of the lines that a matrix or a table of counts lacks, such as those opened since."""

from collections.abc import Iterable, Sequence

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.demand.cautions import SERIOUS_SHARE
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.table import Table


def settle_absent(
    table: Table,
    network: Network,
    absent: Sequence[str],
    confirmed: Iterable[str],
    *,
    is_matrix: bool,
    has_unknown: bool,
) -> None:
    """Take them to have no trips if that is confirmed, or with a warning if they are few.

    Args:
        table: The demand's.
        network: Has the stations.
        absent: Those that the table never names.
        confirmed: What `demand.absent` lists.
        is_matrix: Or else the table holds counts.
        has_unknown: Whether the table names stations that are nowhere. They may be the same.
    """
    known = set(map(network.station_named, confirmed))
    doubtful = [name for name in absent if name not in known]
    opening = f"{table.name}: the matrix lacks" if is_matrix else f"{table.name} has no counts for"
    confirm = setting("demand.absent", list(absent))
    if doubtful and (has_unknown or len(doubtful) > SERIOUS_SHARE * len(network.names)):
        cells = "a row and a column" if is_matrix else "a row"
        raise InputError(
            f"{opening} {listing(doubtful)}. Give every station {cells}, with zeros where nobody "
            f"travels. If they opened after the data were taken, set {confirm}."
        )
    if doubtful:
        table.log.warn(
            f"{opening} {listing(doubtful)}, so the plan is made as if nobody travelled there. "
            f"Add their trips, or confirm it with {confirm}."
        )
    elif absent:
        table.log.note(f"{opening} {listing(absent)}: no trips there, as demand.absent says.")
