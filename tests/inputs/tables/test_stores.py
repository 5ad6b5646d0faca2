"""Folders of Parquet files, OMX matrices, and text with parts that cannot be decoded."""

import io
import sys

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.inputs.samples import LONG, MATRIX, NAMES, PAIRS, TRIPS, dated, multiple, suggested, text
from throughrun_moo import InputError, load_scenario


def omx(matrices, lookups):
    out = io.BytesIO()
    with h5py.File(out, "w") as file:
        file.attrs["OMX_VERSION"] = np.bytes_("0.2")
        for name, values in matrices.items():
            file.create_dataset(f"data/{name}", data=values, compression="gzip")
        for name, zones in lookups.items():
            file[f"lookup/{name}"] = zones
    return out.getvalue()


def test_a_partitioned_folder(example):
    header, *rows = dated()
    folder = example.path / "trips"
    pd.DataFrame(rows, columns=header).to_parquet(folder, partition_cols=["Date", "Hour"])
    (folder / "_SUCCESS").touch()
    with pytest.raises(InputError, match="'Date' has '2025-08-13', '2025-08-14'"):
        load_scenario(example.demand("trips").toml)
    scenario = load_scenario(example.append("demand.where = { Date = 2025-08-14, Hour = 8 }").toml)
    assert (multiple(scenario), scenario.warnings) == (3, ())


def test_a_folder_without_parquet_is_refused(example):
    (example.path / "empty").mkdir()
    with pytest.raises(InputError, match="no Parquet file"):
        load_scenario(example.demand("empty").toml)


@pytest.mark.parametrize("rows", [MATRIX, LONG], ids=["matrix", "long"])
def test_zstd(read, refusal, rows):
    packed = pa.compress(text(rows).encode(), "zstd", asbytes=True)
    assert multiple(read(packed)) == 1
    assert "cannot be read" in refusal(packed[:-20])


def test_an_omx_matrix_is_matched_by_its_lookup(read, refusal, paste):
    lookups = {"taz": np.arange(100, 107), "stop": np.array(NAMES[::-1], dtype="S")}
    turned = TRIPS[::-1, ::-1]
    assert multiple(read(omx({"am": turned}, lookups))) == 1
    message = refusal(omx({"am": turned, "pm": 2 * turned}, lookups))
    assert multiple(paste(suggested(message)[0])) == 1
    assert multiple(paste('demand.sheet = "pm"')) == 2
    assert "Give a square of numbers" in refusal(omx({"am": turned[:3]}, lookups))


def test_omx_zones_are_numbered_without_a_lookup(read, example):
    header, *rows = example.read("stations.csv").splitlines()
    numbered = [f"{row},{NAMES.index(row.split(',')[1]) + 1}" for row in rows]
    example.write("stations.csv", "\n".join([f"{header},aliases", *numbered]))
    assert multiple(read(omx({"am": TRIPS}, {}))) == 1


def test_omx_names_its_extra(refusal, monkeypatch):
    content = omx({"am": TRIPS}, {})
    monkeypatch.setitem(sys.modules, "h5py", None)
    assert "Install throughrun-moo[omx]" in refusal(content)


def test_stray_bytes_matter_only_in_a_column_that_is_used(read, refusal, example):
    example.edit("stations.csv", "Hub", "Hüb")
    rows = [(*LONG[0], "remark"), *((*row, "?") for row in PAIRS)]
    content = text(rows).replace("Hub", "Hüb").encode()
    assert multiple(read(content.replace(b"?", b"\xff\xfe\x81"))) == 1
    assert "row 2 is not all utf-8 text" in refusal(content.replace(b"P00", b"P\xff", 1))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("서울역 시청 종각 동대문 신설동 제기동 청량리", "cp949"),
        ("서울역 시청 종각 동대문 신설동 제기동 청량리", "euc_kr"),
        ("Můstek Křižíkova Anděl Dejvická Smíchov Háje Střížkov", "cp1250"),
        ("Młociny Świętokrzyska Słodowiec Służew Płocka Księcia Bródno", "cp1250"),
        ("Młociny Świętokrzyska Słodowiec Służew Płocka Księcia Bródno", "iso8859_2"),
        ("Kőbánya Deák Újpest Lehel Népliget Fővám Örs", "cp1250"),
        ("Wädenswil Liège Genève Nørre Málaga Évora Zürich", "cp1252"),
        ("Châtelet Opéra Défense Étoile Liège Pyrénées Sèvres", "cp1252"),
    ],
)
def test_both_files_in_a_legacy_encoding(example, names, encoding):
    for file in ("stations.csv", "od.csv"):
        content = example.read(file)
        for old, new in zip(NAMES, names.split(), strict=True):
            content = content.replace(old, new)
        example.write(file, content, encoding)
    scenario = load_scenario(example.toml)
    assert (scenario.network.names, multiple(scenario)) == (tuple(names.split()), 1)


@pytest.mark.parametrize(
    ("kind", "encoding"),
    [(pa.binary(), "utf-8"), (pa.large_binary(), "gbk"), (pa.binary(12), "utf-8")],
    ids=str,
)
def test_names_and_dates_stored_as_bytes_are_text(example, kind, encoding):
    example.rename("P00", "北站")
    header, *rows = dated()
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    for name in ("Date", "From", "To"):
        stored = [value.replace("P00", "北站").encode(encoding) for value in columns[name]]
        padded = [value.ljust(12, b"\0") for value in stored]
        columns[name] = pa.array(padded if kind == pa.binary(12) else stored, kind)
    pq.write_table(pa.table(columns), example.path / "trips.parquet")
    keys = "where = { Date = 2025-08-14, Hour = 8 }" + '\nencoding = "gbk"' * (encoding == "gbk")
    assert multiple(load_scenario(example.demand("trips.parquet", keys).toml)) == 3


def test_so_are_those_of_a_dataframe(example):
    frame = pd.DataFrame([(o.encode(), d.encode(), q) for o, d, q in PAIRS], columns=LONG[0])
    assert multiple(load_scenario(example.toml, demand=frame)) == 1
