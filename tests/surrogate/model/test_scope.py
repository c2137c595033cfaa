"""A model says what it takes, and refuses the rest by name."""

import shutil
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from surrogate import Connection, InputError, ModelError, Predictor
from surrogate.api import create_app
from surrogate.model import format_1, model_folder
from surrogate.sensitivity import run_study

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "formats" / "model-1"
FORMAT_2 = FORMAT_1.with_name("model-2")
STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
DECK = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
UNKNOWN = [
    {"concrete_type": "lightweight"},
    {"density_kg_m3": 1800},
    {"ribs": "along"},
    {"n_r": 3},
    {"uplift_restraint": 0},
]


@pytest.fixture(scope="module")
def predictor():
    return Predictor.load(FORMAT_1)


@pytest.fixture
def restated(tmp_path):
    """Loads graphs of format 2 under a manifest that states other things of them."""

    def load(**changes):
        folder = Path(shutil.copytree(FORMAT_2, tmp_path / "model"))
        manifest = model_folder.read_manifest(folder).model_copy(update=changes)
        manifest = manifest.model_copy(update={"version": manifest.digest()})
        (folder / model_folder.MANIFEST).write_text(manifest.model_dump_json())
        return Predictor.load(folder)

    return load


@pytest.mark.parametrize("inputs", UNKNOWN, ids=str)
def test_format_1_refuses_what_it_cannot_use_by_every_way_in(predictor, inputs):
    (column,) = inputs
    connections = [Connection(**DECK), Connection(**DECK | inputs), Connection(**DECK)]
    ways = predictor.predict, predictor.predict_rows, predictor.resistance, predictor.curve
    for way in ways:
        with pytest.raises(InputError, match=f"^row 2, column {column}: .*this model cannot predict"):
            way(connections)
    with pytest.raises(InputError, match=f"^column {column}: "):
        predictor.predict(connections[1])


def test_the_server_names_each_refused_connection():
    with TestClient(create_app(FORMAT_1)) as client:
        for route in ("/v1/predict", "/v1/curve"):
            answer = client.post(route, json={"connections": [DECK, *(DECK | inputs for inputs in UNKNOWN)]})
            faults = [(fault["row"], fault["column"]) for fault in answer.json()["detail"]]
            assert faults == [(row, *inputs) for row, inputs in enumerate(UNKNOWN, 2)]


def test_what_format_1_knows_may_be_said_in_the_new_words(predictor):
    stated = {"concrete_type": "normal", "density_kg_m3": 2350, "ribs": "across", "uplift_restraint": 0.5}
    assert predictor.predict(Connection(**DECK | stated)) == predictor.predict(Connection(**DECK))
    specified = predictor.predict(Connection(**DECK | {"f_c_mpa": 22, "f_c_basis": "specified"}))
    assert specified.pred_q_m_kn == predictor.predict(Connection(**DECK)).pred_q_m_kn


def test_a_study_keeps_the_points_that_the_model_refuses(predictor):
    sweep = {"variable": "density_kg_m3", "range": [2000, 2400], "points": 3}
    table = run_study({"connection": DECK, "sweep": sweep}, predictor).tables["sweep_1"]
    assert list(table.pred_q_m_kn.notna()) == [False, True, True]
    assert "2000 kg/m³ is lightweight" in table.notes[0]


def test_a_later_format_takes_the_inputs_and_ranges_that_it_names(restated):
    later = restated(
        inputs=format_1.INPUTS | {"uplift_restraint": None}, training_domain={"d_mm": (20.0, 25.0)}
    )
    assert later.predict(Connection(**DECK, uplift_restraint=1)).notes.startswith(
        "outside the training domain: d_mm (20 to 25);"
    )
    with pytest.raises(InputError, match="column ribs"):
        later.predict(Connection(**DECK, ribs="along"))
    assert "uplift_restraint=0.5" in later.predict(Connection(**DECK)).notes


def test_a_later_format_gets_its_features_in_its_own_order(restated):
    predictor = Predictor.load(FORMAT_2)
    swapped = restated(features=("f_c", "d", *predictor.info["features"][2:]))
    # Each feature is a ratio to the typical 19 mm or 30 MPa, so 10 % more of one reads as of the other.
    assert swapped.resistance([STUD | {"f_c_mpa": 33}]).q_m_kn == pytest.approx(
        predictor.resistance([STUD | {"d_mm": 20.9}]).q_m_kn
    )


@pytest.mark.parametrize(
    "changes",
    [{"features": ("novel",)}, {"training_domain": {"novel": (0.0, 1.0)}}, {"inputs": {"slab": ("novel",)}}],
)
def test_a_name_that_this_release_lacks_asks_for_an_upgrade(restated, changes):
    with pytest.raises(ModelError, match=r"needs .*novel.*upgrade"):
        restated(**changes)
