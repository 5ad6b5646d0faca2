"""A `via` or `skips` cell: stations with semicolons between them, which a name may hold too."""

import re
from collections.abc import Callable, Sequence

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.track.network import Network

_PIECE = re.compile(r'\s*"((?:[^"]|"")+)"\s*(?:[;；]|$)|([^;；]*)(?:[;；]|$)')
_OTHER_SEPARATORS = (r"[,，、]", r"[|/+&]", r"-?>|→", r"[-–—]", r"\band\b")


def via_text(network: Network, stations: Sequence[str]) -> str:
    """The cell from which `via_names` finds these stations again, quoted only if need be."""
    plain = ";".join(stations)
    if _groupings(network, plain) == [list(stations)]:
        return plain
    return ";".join('"' + name.replace('"', '""') + '"' for name in stations)


def via_names(network: Network, cell: str, station: Callable[[str], str]) -> list[str]:
    """The stations that a cell lists.

    Args:
        network: Its stations settle which semicolons are part of a name.
        cell: The text. A name in double quotes is never split, nor joined to the next.
        station: Finds a station by a looser spelling, or raises the error for an unknown one.
    """
    groupings = _groupings(network, cell)
    if len(groupings) > 1:
        raise InputError(
            f"{cell!r} could mean {listing(groupings[0])} or {listing(groupings[1])}. Put each "
            "name in double quotes."
        )
    if groupings:
        return groupings[0]
    for separator in _OTHER_SEPARATORS:
        if mended := _groupings(network, re.sub(separator, ";", cell)):
            raise InputError(
                f"{cell!r} is no station. Put semicolons between the names, as in "
                f"{via_text(network, mended[0])!r}."
            )
    return [station(name) for name, _ in _pieces(cell) if name.strip()]


def _pieces(cell: str) -> list[tuple[str, bool]]:
    """The text between the semicolons, and whether it was in quotes."""
    found = []
    for match in _PIECE.finditer(cell):
        is_quoted = match[1] is not None
        found.append((match[1].replace('""', '"') if is_quoted else match[2].strip(), is_quoted))
    return found


def _groupings(network: Network, cell: str) -> list[list[str]]:
    """Up to two ways to group the pieces so that each group is a station."""
    pieces = _pieces(cell)
    known = (*network.names, *network.other_names)
    longest = 1 + max(len(re.findall("[;；]", name)) for name in known)
    upto: list[list[list[str]]] = [[[]]]  # for each count of pieces, the groupings of that many
    for end, (last, _) in enumerate(pieces, start=1):
        found = [] if last else list(upto[-1])
        for start in range(max(end - longest, 0), end):
            if name := _station_of(network, pieces[start:end]):
                found += [[*before, name] for before in upto[start]]
        distinct = [one for n, one in enumerate(found) if one not in found[:n]]
        upto.append(distinct[:2])
    return upto[-1]


def _station_of(network: Network, pieces: Sequence[tuple[str, bool]]) -> str | None:
    if len(pieces) > 1 and any(is_quoted for _, is_quoted in pieces):
        return None
    name = ";".join(text for text, _ in pieces)
    return network.station_typed(name) or network.station_named(f'"{name}"')
