"""A campaign describes itself, so it outlives a change in the inputs."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from surrogate import Connection, InputError
from surrogate.fe import campaign
from surrogate.inputs.batch import to_connections

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"
STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
DECK = STUD | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FORMATS / "campaign-1", tmp_path / "fe"))


def test_format_1_keeps_its_ids_and_had_its_slabs_free_to_lift():
    runs = campaign.read_runs(FORMATS / "campaign-1")
    assert list(runs.uplift_restraint) == [0, 0, 0]
    assert runs[["concrete_type", "density_kg_m3", "ribs"]].isna().all(axis=None)
    as_asked = to_connections(runs.drop(columns="uplift_restraint"))
    assert list(map(campaign.run_id, as_asked)) == list(runs.run_id)


def test_the_same_runs_read_alike_in_format_2():
    pd.testing.assert_frame_equal(*(campaign.read_runs(FORMATS / f"campaign-{n}") for n in (1, 2)))


def test_an_id_tells_apart_exactly_what_the_solver_can():
    def run_id(**inputs):
        return campaign.run_id(Connection(**DECK | inputs))

    assert run_id() == run_id(concrete_type="normal", density_kg_m3=2400, ribs="across", uplift_restraint=0.5)
    assert run_id(concrete_type="lightweight") == run_id(density_kg_m3=1800)
    different = [
        {},
        {"density_kg_m3": 1800},
        {"density_kg_m3": 2300},
        {"ribs": "along"},
        {"uplift_restraint": 0},
        {"concrete_toughness": 0},
        {"concrete_toughness": 1},
    ]
    assert len({run_id(**inputs) for inputs in different}) == len(different)


def test_format_1_is_extended_without_changing_its_runs(folder):
    before = campaign.read_runs(folder)
    version = campaign.solver_version(folder)
    connection = Connection(**STUD, density_kg_m3=1700)
    failed = {"run_id": campaign.run_id(connection), "status": campaign.FAILED, "solver_version": version}
    with campaign.writing(folder, version):
        campaign.add_run(folder, connection.model_dump() | failed)
    after = campaign.read_runs(folder).set_index("run_id")
    assert after.density_kg_m3[failed["run_id"]] == 1700
    kept = after.drop(failed["run_id"]).reset_index()
    pd.testing.assert_frame_equal(kept, before, check_dtype=False)
    assert json.loads((folder / "campaign.json").read_text())["format_version"] == campaign.FORMAT_VERSION


@pytest.mark.parametrize("version", [1, 2])
def test_older_runs_stay_brittle_beside_new_ones_of_typical_toughness(version, tmp_path):
    folder = Path(shutil.copytree(FORMATS / f"campaign-{version}", tmp_path / "fe"))
    solver = campaign.solver_version(folder)
    with campaign.writing(folder, solver):
        campaign.add_run(
            folder, STUD | {"run_id": "new", "status": campaign.FAILED, "solver_version": solver}
        )
    toughness = campaign.read_runs(folder).set_index("run_id").concrete_toughness
    assert toughness["new"] == 0.5
    assert list(toughness.drop("new")) == [0, 0, 0]


def test_an_unknown_column_is_refused_only_if_it_holds_values(folder):
    runs = pd.read_parquet(folder / "runs.parquet")
    runs.assign(head_h_mm=float("nan")).to_parquet(folder / "runs.parquet")
    assert len(campaign.read_runs(folder)) == 3
    runs.assign(head_h_mm=12.0).to_parquet(folder / "runs.parquet")
    with pytest.raises(InputError, match="values in the column head_h_mm"):
        campaign.read_runs(folder)


def test_format_3_holds_brittle_runs_beside_tougher_ones_under_their_own_ids():
    runs = campaign.read_runs(FORMATS / "campaign-3")
    assert list(runs.concrete_toughness > 0) == list(runs.origin.str.startswith("laboratory"))
    assert list(map(campaign.run_id, to_connections(runs))) == list(runs.run_id)
