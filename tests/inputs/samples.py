"""The end-to-end example's demand, and ways to save it."""

import csv
import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

from tests.cases import FIXTURES
from throughrun_moo import load_scenario

CLEAN = load_scenario(FIXTURES / "end-to-end")
NAMES, TRIPS = CLEAN.network.names, CLEAN.demand.trips
PAIRS = [(NAMES[o], NAMES[d], int(TRIPS[o, d])) for o, d in np.argwhere(TRIPS)]
MATRIX = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, TRIPS.tolist(), strict=True))]
LONG = [("origin", "destination", "trips"), *PAIRS]
DATES = ["2025-08-12", "2025-08-13", "2025-08-14"]


def text(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def xlsx(*merged, **sheets):
    """`merged` are ranges such as "A1:B1", on the last sheet."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(out)
    return out.getvalue()


def xls(rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("OD")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(out)
    return out.getvalue()


def zipped(rows):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("od.csv", text(rows))
    return out.getvalue()


def dated(days=("2025-08-13", "2025-08-14"), hours=(8, 9)):
    """The first day and hour hold the example. Each later one holds a higher multiple of it."""
    slots = enumerate(((day, hour) for day in days for hour in hours), start=1)
    rows = [(day, hour, o, d, k * q) for k, (day, hour) in slots for o, d, q in PAIRS]
    return [("Date", "Hour", "From", "To", "Ridership"), *rows]


def multiple(scenario):
    factor = scenario.demand.trips.sum() / TRIPS.sum()
    assert scenario.demand.trips == pytest.approx(factor * TRIPS)
    return round(factor, 9)


_VALUE = r"""\{(?:"(?:[^"\\]|\\.)*"|[^}"])*\}|\[[^\]]*\]|"[^"]*"|true|\d+(?:\.\d+)?"""
_SETTING = rf"(?:demand|stations)\.[\w.]+ = (?:{_VALUE})"


def suggested(message):
    """Each alternative that a message offers, as lines to paste. "A and B" is one of them."""
    found = re.finditer(rf"{_SETTING}(?: and {_SETTING})*", message)
    return ["\n".join(re.findall(_SETTING, one[0])) for one in found]


def told(scenario):
    return " ".join(scenario.notes)
