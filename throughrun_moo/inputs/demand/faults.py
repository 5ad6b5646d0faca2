"""The faulty cells of a table: the first few in words, and the rest as a count."""

from throughrun_moo.domain.errors import InputError

MOST_SHOWN = 9
"""With the count of the others, that makes ten lines."""


class Faults:
    def __init__(self, table_name: str) -> None:
        self._name = table_name
        self._shown: dict[str, None] = {}
        self._others = 0

    def __bool__(self) -> bool:
        return bool(self._shown)

    @property
    def full(self) -> bool:
        return len(self._shown) >= MOST_SHOWN

    def add(self, fault: str) -> None:
        if fault not in self._shown and self.full:
            self._others += 1
        else:
            self._shown[fault] = None

    def add_unshown(self, cells: int) -> None:
        self._others += cells

    def raise_any(self, *, read_all: bool = True) -> None:
        """`read_all` is false where the reading stopped early, so there may be more."""
        count = f"{'' if read_all else 'at least '}{self._others:,}"
        rest = [f"{self._name}: {count} more cell(s) are faulty."] * bool(self._others)
        if self._shown:
            raise InputError(*self._shown, *rest)
