"""What every answer offers in Python. Only here does a study import `reports`, and only on use."""


class Answer:
    """The base of all that a study returns."""

    __slots__ = ()

    def to_json(self) -> str:
        """The document that the command prints with --json."""
        from throughrun_moo.reports.answers import json_pieces

        return "".join(json_pieces(self))

    def to_html(self) -> str:
        """The page that the command writes. It holds all that it needs, and is UTF-8."""
        from throughrun_moo.reports.answers import page

        return page(self)

    def _repr_html_(self) -> str:
        """A short table, which a notebook shows in place of the `repr`."""
        from throughrun_moo.reports.answers import notebook_table

        return notebook_table(self)
