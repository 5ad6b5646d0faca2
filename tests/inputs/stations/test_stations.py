"""Station, gateway and scenario files as people save them."""

import numpy as np
import pytest

from tests.cases import FIXTURES
from throughrun_moo import InputError, load_scenario

CLEAN = load_scenario(FIXTURES / "end-to-end")


def assert_same_network(scenario, names=CLEAN.network.names):
    assert scenario.network.names == names
    assert scenario.network.section_km == pytest.approx(CLEAN.network.section_km)
    turning = [
        [s.turnback for line in one.network.lines for s in line.stations]
        for one in (scenario, CLEAN)
    ]
    assert turning[0] == turning[1]
    assert np.array_equal(scenario.demand.trips, CLEAN.demand.trips)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "Stations in 2025\n\n" + text.replace("\nB,Hub", "\n,,,\nB,HUB ") + "Draft\n",
        lambda text: "\n".join(",".join(row.split(",")[::-1]) for row in text.splitlines()),
        lambda text: text.replace("yes", "TRUE").replace(",no", ","),
        lambda text: (
            text.replace("line,station,km,turnback", "线路,车站,里程,折返")
            .replace("yes", "是")
            .replace("no", "否")
            .encode("gbk")
        ),
        lambda text: (
            "line,station,spacing (m),turnback\nA,P00,2953,y\nA,P01,848,n\nA,P02,1120,y\n"
            "A,Hub,-,y\nB,Hub,1286,y\nB,Q01,714,y\nB,Q02,872,y\nB,Q03,,y\n"
        ),
        lambda text: (
            "line,station,metres,turnback\nA,P00,0,y\nA,P01,2953,n\nA,P02,3801,y\n"
            "A,Hub,4921,y\nB,Hub,0,y\nB,Q01,1286,y\nB,Q02,2000,y\nB,Q03,2872,y\n"
        ),
    ],
)
def test_a_resaved_station_list(example, resave):
    example.write("stations.csv", resave(example.read("stations.csv")))
    assert_same_network(load_scenario(example.toml))


def test_shuffled_rows_need_to_be_declared(example):
    rows = example.read("stations.csv").splitlines()
    example.write("stations.csv", "\n".join(rows[n] for n in (0, 3, 8, 1, 5, 4, 7, 2, 6)))
    with pytest.raises(InputError, match="running order"):
        load_scenario(example.toml)
    example.edit("scenario.toml", '"stations.csv"', '{ file = "stations.csv", order = "km" }')
    assert_same_network(load_scenario(example.toml))


@pytest.mark.parametrize("file", ["stations.csv", "od.csv"])
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("篱笆房", "gbk"),
        ("Söder", "cp1252"),
        ("Łódź", "cp1250"),
        ("Парк", "cp1251"),
        ("臺北", "big5"),
    ],
)
def test_the_other_files_names_settle_an_encoding(example, file, name, encoding):
    example.rename("P00", name).write(file, example.read(file), encoding)
    scenario = load_scenario(example.toml)
    assert_same_network(scenario, (name, *CLEAN.network.names[1:]))
    assert not scenario.notes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_resaved_scenario(example, encoding):
    text = example.read("scenario.toml").replace("Small", "房山线").replace("\n", "\r\n")
    assert load_scenario(example.write("scenario.toml", text, encoding).toml).name.startswith(
        "房山线"
    )


def test_too_many_stations_are_refused(example):
    extra = "".join(f"B,X{n},{3 + n},no\n" for n in range(150))
    with pytest.raises(InputError, match="paper's model takes 150"):
        load_scenario(example.write("stations.csv", example.read("stations.csv") + extra).toml)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Far,Hubb", "Did you mean 'Hub'"),
        ("Far,Hub\nfar,P00", "another gateway"),
        ("P00,Hub", "itself"),
    ],
)
def test_faulty_gateways(example, rows, words):
    example.write("gateways.csv", f"station,gateway\n{rows}\n")
    with pytest.raises(InputError, match=words):
        load_scenario(example.demand("od.csv", 'gateways = "gateways.csv"').toml)
