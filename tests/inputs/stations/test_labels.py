"""Stations' labels and numbers, and lines' colours."""

from pathlib import Path

import pytest

from throughrun_moo import InputError, load_scenario
from throughrun_moo.reports.colours import line_colours

LABELS = ("West End", "", "Old Town", "Centre", "Centre", "", "Harbour", "")


def with_labels(example, labels=LABELS):
    rows = zip(example.read("stations.csv").splitlines(), ("label", *labels), strict=True)
    return example.write("stations.csv", "".join(f"{row},{label}\n" for row, label in rows))


@pytest.mark.parametrize("model", ["paper", "network"])
def test_a_station_is_typed_by_name_label_or_number(run, example, model):
    def evaluated(*plan):
        options = ("--model", model, "--json", "--no-report")
        (found,) = run("evaluate", example.toml, *plan, *options).json["plans"]
        return found["time_h"]

    with_labels(example)
    sizes = ("--frequencies", "4,4,9", "--cars", "6,6,6")
    expected = evaluated(*sizes, "--through", "P02", "Q02")
    assert evaluated(*sizes, "--through", "old town", "6") == expected
    assert evaluated(*sizes, "--through", "1", "6") != expected
    table = "service,from,to,via,frequency,cars\nA,,,,4,6\nB,,,,4,6\nX,3,Harbour,Centre;5,9,6\n"
    Path("plan.csv").write_text(table, encoding="utf-8")
    assert evaluated("--services", "plan.csv") == pytest.approx(expected)


def test_results_show_labels_and_files_keep_names(run, example):
    options = ("--extra", 1, "--evaluations", 100, "--no-report", "--save-services", "plan.csv")
    with_labels(example, [f"Label {n}" for n in (1, 2, 3, 4, 4, 5, 6, 7)])
    words = run("weighted", example.toml, *options).words
    assert "Through: Label" in words
    assert not any(name in words for name in ("P0", "Q0", "Hub"))
    assert "Label" not in Path("plan.csv").read_text(encoding="utf-8")


def test_demand_takes_labels_and_never_numbers(example):
    before = load_scenario(example.toml).demand.trips
    with_labels(example).edit("od.csv", "P02", "Old Town")
    assert (load_scenario(example.toml).demand.trips == before).all()
    with pytest.raises(InputError, match="'3' is not a station"):
        load_scenario(example.edit("od.csv", "Old Town", "3").toml)


def test_a_name_comes_before_a_number(example):
    network = load_scenario(example.rename("Q03", "1").toml).network
    assert [network.require_station(text) for text in "12"] == ["1", "P01"]
    with pytest.raises(InputError, match="its number from 1 to 7"):
        network.require_station("8")


def test_a_label_that_could_mean_two_stations_is_not_used(example):
    scenario = load_scenario(
        with_labels(example, ("X", "X", "Q01", "Mid", "Other", "", "", "")).toml
    )
    assert scenario.network.station_labels == {"Hub": "Mid"}
    assert sum("could mean another station" in note for note in scenario.notes) == 3
    assert any("it is labelled 'Mid' already" in note for note in scenario.notes)


def test_a_white_line_is_drawn_grey(example):
    example.append('[lines.A]\ncolour = "#fff"')
    assert line_colours(load_scenario(example.toml).network)[0] == "#d2d2d2"


def test_lines_take_their_own_colours(example):
    example.append('[lines.a]\ncolour = "#A1b"\n[lines.B]\ncolour = "Green"')
    scenario = load_scenario(example.toml)
    assert scenario.model == "paper"
    assert line_colours(scenario.network) == ["#aa11bb", "#2e9e49"]
    with pytest.raises(InputError, match=r"""\[lines."B"\]: colour is 'red;x'\. Give a code"""):
        load_scenario(example.edit("scenario.toml", "Green", "red;x").toml)
