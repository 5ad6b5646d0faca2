"""However a table is saved, it must give the example's own matrix."""

import bz2
import gzip
import lzma

import pandas as pd
import pytest

from tests.inputs.samples import (
    LONG,
    MATRIX,
    PAIRS,
    multiple,
    text,
    xls,
    xlsx,
    zipped,
)


@pytest.mark.parametrize("rows", [MATRIX, LONG], ids=["matrix", "long"])
@pytest.mark.parametrize(
    "save",
    [
        text,
        lambda rows: text(rows, "\t").encode("utf-16"),
        lambda rows: text(rows, ";").encode("utf-8-sig"),
        lambda rows: gzip.compress(text(rows).encode()),
        lambda rows: bz2.compress(text(rows).encode()),
        lambda rows: lzma.compress(text(rows).encode()),
        zipped,
        lambda rows: xlsx(Notes=[["Read me"]], OD=rows),
        xls,
        lambda rows: pd.DataFrame(rows[1:], columns=rows[0]).to_parquet(),
        lambda rows: text([["Survey, 2025"], [], *rows[:3], [], *rows[3:], [], ["Source: gates"]]),
        lambda rows: text([rows[0], *rows[:0:-1]]),
        lambda rows: text(rows).replace("P0", " p0").replace("Hub", "Ｈｕｂ"),
    ],
)
def test_every_kind_of_file(read, rows, save):
    assert multiple(read(save(rows))) == 1


@pytest.mark.parametrize(
    ("spell", "delimiter", "factor"),
    [
        (lambda q: f"{q:,}", ",", 1),
        (lambda q: f"{q:,}".replace(",", "."), ";", 1),
        (lambda q: f"{q:,}".replace(",", "\u00a0"), ";", 1),
        (lambda q: f"{q / 2}".replace(".", ","), ";", 0.5),
    ],
)
def test_numbers_as_people_write_them(read, spell, delimiter, factor):
    rows = [LONG[0], *((o, d, spell(q)) for o, d, q in PAIRS)]
    assert multiple(read(text(rows, delimiter))) == factor


def test_a_truly_doubtful_number_is_asked_about(read, refusal):
    content = text([LONG[0], ("P00", "P01", "1,234")], "\t")
    assert "demand.decimal" in refusal(content)
    assert read(content, 'decimal = ","').demand.trips.sum() == 1.234
