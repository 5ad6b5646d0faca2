"""Finds a table's header row, and which column plays which role."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.table import Row, Table

Vocabulary = Mapping[str, str]
"""For each role, a regular expression that its usual headings match, as `heading_key`s."""
STATION = r"(station|stop)(name|code|id)?|name|(车站|站点)(名称?)?|站名|車站"
"""The headings of a column of stations, in any kind of table."""


def heading_key(heading: Cell) -> str:
    return re.sub(r"[\W_]", "", name_key(text(heading)))


@dataclass(frozen=True)
class Header:
    row: int
    headings: list[str]
    roles: dict[str, list[int]]
    """The columns that could play each role."""

    def column(self, role: str, table: Table) -> int:
        columns = self.roles[role]
        if len(columns) > 1:
            raise InputError(
                f"{table.place(self.row)}: the columns "
                f"{listing(self.headings[c] for c in columns)} could each hold the {role}. Name "
                f'one, as in {table.key}.columns = {{ {role} = "{self.headings[columns[0]]}" }}, '
                "or remove the others."
            )
        return columns[0]

    def named(self, name: str, table: Table, key: str) -> int:
        """The column with the heading that the scenario's `key` gives."""
        found = [c for c, h in enumerate(self.headings) if heading_key(h) == heading_key(name)]
        if len(found) != 1:
            raise InputError(
                f"{table.name}: {key} names the column {name!r}, and there "
                f"{f'are {len(found)}' if found else 'is none'}."
                f"{'' if found else suggestion(name, self.headings)} "
                f"The columns are {listing(filter(None, self.headings))}."
            )
        return found[0]

    def describe(self, columns: Mapping[str, int]) -> str:
        return ", ".join(f"{role} from {self.headings[c]!r}" for role, c in columns.items())


def header_at(table: Table, row: int, vocabulary: Vocabulary) -> Header:
    """One row, read as a header. Columns that the scenario names outright come first."""
    stated = {role: heading_key(name) for role, name in table.keys.columns.items()}
    for role in stated.keys() - vocabulary.keys():
        raise InputError(
            f"{table.log.source}: unknown key {table.key}.columns.{role}."
            f"{suggestion(role, vocabulary)} The roles are {listing(vocabulary, 20)}."
        )
    cells: Row = table.head[row]
    keys = [heading_key(value) for value in cells]
    roles = {}
    for role, pattern in vocabulary.items():
        if role in stated:
            columns = [c for c, key in enumerate(keys) if key and key == stated[role]]
        else:
            free = [(c, key) for c, key in enumerate(keys) if key not in stated.values()]
            columns = [c for c, key in free if re.fullmatch(pattern, key)]
            columns = [c for c in columns if keys[c] == heading_key(role)] or columns
        if columns:
            roles[role] = columns
    return Header(row, [text(value) for value in cells], roles)


def best_header(table: Table, vocabulary: Vocabulary) -> Header:
    """The first of the rows that name the most roles. Titles and notes may stand above it."""
    headers = (header_at(table, row, vocabulary) for row in range(len(table.head)))
    return max(
        headers,
        key=lambda header: (len(header.roles), not header.roles and len(header.headings)),
        default=Header(0, [], {}),
    )


def require_roles(table: Table, header: Header, *roles: str) -> None:
    for role, name in table.keys.columns.items():
        if name:  # an empty name says that no column has this role
            header.named(name, table, f"{table.key}.columns.{role}")
    if missing := [role for role in roles if role not in header.roles]:
        raise InputError(
            f"{table.place(header.row)}: no column is headed {listing(missing)}. The headings are "
            f"{listing(filter(None, header.headings))}. Rename them, or name the column, as in "
            f'{table.key}.columns = {{ {missing[0]} = "HEADING" }}.'
        )


def records(table: Table, header: Header) -> list[tuple[int, Row]]:
    """The numbered rows below a header, without blank rows and repeats of the header."""
    width, found = len(header.headings), []
    for number, row in list(enumerate(table.rows()))[header.row + 1 :]:
        filled = [value for value in row if value != ""]
        if not filled or [text(value) for value in row] == header.headings:
            continue
        if extra := [value for value in row[width:] if value != ""]:
            raise InputError(table.overlong(number, extra[0]))
        found.append((number, row))
    return found
