"""A scenario that extends another: what merges, where its paths start, and what is refused."""

import shutil

import numpy as np
import pytest

from tests.cases import FIXTURES
from tests.conftest import Folder
from throughrun_moo import InputError, load_scenario


@pytest.fixture
def trunk(tmp_path):
    folder = Folder(shutil.copytree(FIXTURES / "trunk", tmp_path / "trunk"))
    (folder.path / "options" / "deep").mkdir(parents=True)
    return folder


def variant(folder, text, name="options/variant.toml", base="../scenario.toml"):
    folder.write(name, f'extends = "{base}"\n{text}')
    return load_scenario(folder.path / name)


def test_tables_merge_links_add_and_other_lists_replace(trunk):
    base = load_scenario(trunk.path)
    own = variant(
        trunk,
        '[operation]\nformations = [6]\n[[links]]\nat = "S1"\nlines = ["Blue", "Cross"]\n',
    )
    assert own.operation.formations == (6,)
    assert own.operation.max_frequency == base.operation.max_frequency == 14
    assert {link.at for link in own.network.links} == {"N1", "S1"}
    assert own.baseline == base.baseline
    assert np.array_equal(own.demand.trips, base.demand.trips)


@pytest.mark.parametrize("is_in_base", [True, False])
def test_all_links_stay_all(trunk, is_in_base):
    if is_in_base:
        variant(trunk, 'links = "all"', "options/all.toml")
        own = variant(trunk, '[[links]]\nat = "S1"\nlines = ["Blue", "Cross"]', base="all.toml")
    else:
        own = variant(trunk, 'links = "all"')
    assert own.network.links == "all"


def test_each_path_starts_from_the_file_that_states_it(trunk):
    """Each folder has an od.csv and a plan.csv, so a wrong folder would go unnoticed otherwise."""
    plan = "service,frequency,cars\nRed,{},6\nBlue,4,6\nCross,4,6\n"
    for folder, trains in (("", 3), ("options/", 4), ("options/deep/", 5)):
        trunk.write(f"{folder}plan.csv", plan.format(trains))
        if folder:
            trunk.write(f"{folder}od.csv", f"origin,destination,trips\nN0,E1,{trains}\nE1,N0,1\n")
    variant(trunk, '[baseline]\nservices = "plan.csv"', "options/middle.toml")
    deep = variant(trunk, 'demand.file = "od.csv"', "options/deep/v.toml", "../middle.toml")
    assert deep.baseline[0].frequency == 4
    assert deep.demand.trips.sum() == 5 + 1
    assert len(deep.network.names) == 16
    assert [file.name for file in deep.files[:3]] == ["v.toml", "middle.toml", "scenario.toml"]


def test_the_paths_within_lists_and_tables_follow_their_file(trunk):
    trunk.write("plan.csv", "service,frequency,cars\nRed,9,6\nBlue,4,6\nCross,4,6\n")
    trunk.write("routes.csv", "from,to\nN0,T0\n").write("counts.csv", "from,to,passengers\nN0,N1,9")
    trunk.edit("scenario.toml", "most = 1", 'most = 1\ncandidates = "routes.csv"')
    trunk.append('[counts]\nfile = "counts.csv"\n[[references]]\nname = "R"\nservices = "plan.csv"')
    trunk.append('[[periods]]\nname = "am"\nstart = "07:00"\nend = "08:00"\ndemand = "od.csv"')
    trunk.append('baseline.services = { file = "plan.csv" }')
    own = variant(trunk, "")
    assert own.references[0].plan[0].frequency == own.periods[0].baseline[0].frequency == 9
    assert (len(own.extra.candidates), len(own.counts.rows)) == (1, 1)


def test_a_files_name_alone_starts_afresh_and_says_so(trunk):
    trunk.demand("od.csv", "hours = 2")
    base = load_scenario(trunk.path)
    kept = variant(trunk, '[demand]\nfile = "../od.csv"')
    afresh = variant(trunk, 'demand = "../od.csv"')
    assert kept.demand.trips.sum() == base.demand.trips.sum() == afresh.demand.trips.sum() / 2
    assert "'hours' under it are not used. To keep them, set demand.file" in afresh.notes[0]


def test_a_folder_and_a_bundled_name_can_be_extended(trunk):
    assert len(variant(trunk, "", base="..").network.lines) == 3
    own = variant(trunk, "[operation]\nmax_frequency = 25", base="beijing-peak")
    assert (own.model, own.demand.basis) == ("paper", "reconstructed")
    assert own.operation.max_frequency == 25


def test_a_saved_result_knows_when_the_base_has_changed(trunk, run):
    variant(trunk, "")
    saved = run("improve", trunk.path / "options/variant.toml", "--changes", 1, "--json")
    trunk.write("saved.json", saved.out)
    assert "Warning" not in run("evaluate", "--result", trunk.path / "saved.json", "--json").err
    trunk.edit("scenario.toml", "transfer_min = 2", "transfer_min = 3")
    again = run("evaluate", "--result", trunk.path / "saved.json", "--json")
    assert "'../scenario.toml' differs" in again.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('extends = "variant.toml"', r"variant.toml: extends goes round in a cycle.*Remove"),
        ('extends = "back.toml"', r"variant.toml extends .*back.toml extends .*variant.toml\. "),
        ('extends = "gone.toml"', r"variant.toml: extends is 'gone.toml'.*no such scenario"),
        ('extends = ["a", "b"]', r"variant.toml: extends is \['a', 'b'\]"),
        ('extends = "faulty.toml"', r"faulty.toml: unknown key operation.speed\. Did you mean"),
        ('extends = "later.toml"', r"later.toml: format is 3"),
        ('extends = ".."\n[operation]\nspeed = 1', r"variant.toml: unknown key operation.speed"),
        ('extends = ".."\n[operation]\nspeed_kmh = 0', r"variant.toml \(which extends .*speed_kmh"),
        ('[operation]\nextends = ".."', r"unknown key operation.extends. Move it to the top"),
    ],
)
def test_faults_name_the_file_that_has_them(trunk, text, words):
    trunk.write("options/back.toml", 'extends = "variant.toml"')
    trunk.write("options/faulty.toml", 'extends = ".."\n[operation]\nspeed = 30')
    trunk.write("options/later.toml", 'format = 3\nextends = ".."')
    trunk.write("options/variant.toml", text)
    with pytest.raises(InputError, match=words):
        load_scenario(trunk.path / "options/variant.toml")
