"""What a matrix's labels say about which way it lies."""

import re
from collections.abc import Iterator

from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.table import Row

_SIDES = re.compile(
    r"(?P<origin>\b(orig\w*|from|entry|entries|board\w*|depart\w*|tap in|o)\b"
    r"|起|[进進]站|出发|上车)"
    r"|(?P<destination>\b(dest\w*|to|exits?|alight\w*|arriv\w*|tap out|d)\b"
    r"|[终終讫]|出站|到达|目的|下车)"
)
_OPPOSITE = {"origin": "destination", "destination": "origin"}
_LONGEST_LABEL = 25


def rows_clue(above: list[Row], corner: Row, beside: list[str]) -> tuple[str, str] | None:
    """Whether the rows seem to be origins or destinations, and the words that suggest it.

    `corner` is the header up to the rows' names, and `beside` is what stands left of those names.
    """
    for words, of_rows, clue in _labels(above, corner, beside):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_]", " ", words).casefold()
        if (found := _SIDES.search(spaced)) and (side := found.lastgroup):
            return side if of_rows else _OPPOSITE[side], clue
    return None


def _labels(above: list[Row], corner: Row, beside: list[str]) -> Iterator[tuple[str, bool, str]]:
    """Words, whether they are about the rows, and their whole cell. The surest come first."""
    titles = [text(value) for row in above for value in row]
    for title in titles:
        if found := re.search(
            r"(?i)(?:\b(?P<rows>rows?)\b|\bcolumns?\b|(?P<行>行)[为是:：])(.*)", title
        ):
            yield found[3], bool(found["rows"] or found["行"]), title
    width = len(corner)
    left = [*corner[::-1], *beside, *(value for row in above[::-1] for value in row[:width])]
    over = [value for row in above[::-1] for value in row[width:]]
    for cells, of_rows in ((left, True), (over, False)):
        for n, label in enumerate(map(text, cells)):
            if len(label) < _LONGEST_LABEL or (of_rows and n < width):
                yield label, of_rows, label
