"""Demand that is older than some of the stations."""

import pytest

from throughrun_moo import InputError, load_scenario

NAMES = [f"S{number}x" for number in range(20)]


def write(folder, form, names, keys=""):
    rows = (f"L,{name},{km},no" for km, name in enumerate(NAMES))
    (folder / "stations.csv").write_text("\n".join(["line,station,km,turnback", *rows]))
    header = ["origin", *names] if form == "matrix" else ["station", "entries", "exits"]
    table = [header, *([name, *["7"] * (len(header) - 1)] for name in names)]
    (folder / "od.csv").write_text("\n".join(map(",".join, table)))
    text = f'stations = "stations.csv"\n[demand]\nfile = "od.csv"\n{keys}'
    (folder / "scenario.toml").write_text(text)
    return folder


pytestmark = pytest.mark.parametrize("form", ["matrix", "counts"])


def test_one_station_in_twenty_is_a_warning(tmp_path, form):
    scenario = load_scenario(write(tmp_path, form, NAMES[1:]))
    trips = scenario.demand.trips
    assert (trips[0].sum(), trips[:, 0].sum(), trips[1, 2] > 0) == (0, 0, True)
    (warning,) = scenario.warnings
    assert warning.endswith('confirm it with demand.absent = ["S0x"].')


def test_more_are_refused_until_the_suggestion_is_pasted(tmp_path, form):
    with pytest.raises(InputError, match="'S0x', 'S1x'") as refusal:
        load_scenario(write(tmp_path, form, NAMES[2:]))
    pasted = str(refusal.value).split(" set ")[-1].removesuffix(".")
    scenario = load_scenario(write(tmp_path, form, NAMES[2:], pasted))
    assert (scenario.demand.trips[:2].sum(), scenario.warnings) == (0, ())
    assert any("as demand.absent says" in note for note in scenario.notes)


def test_a_misspelt_station_is_not_taken_to_be_new(tmp_path, form):
    with pytest.raises(InputError, match=r"(lacks|no counts for) 'S0x'"):
        load_scenario(write(tmp_path, form, ["SOx", *NAMES[1:]], "drop_unknown = true"))
