"""Writing output files."""

import csv
import io
import os
import re
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from throughrun_moo.domain.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    draft = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        if path.is_char_device() or path.is_fifo():  # such as /dev/null, which must stay one
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.parent / draft.name
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open in another "
            "program, or choose another place."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def csv_text(rows: Iterable[Iterable[object]], *, for_spreadsheets: bool = True) -> str:
    """CSV in which, for spreadsheets, an apostrophe keeps text from running as a formula."""

    def inert(value: object) -> object:
        risky = isinstance(value, str) and re.match(r"\s*[-=+@]", value)
        return f"'{value}" if risky and for_spreadsheets else value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue()
