"""``Connection`` takes what the command line takes, and means the same by it."""

import pytest
from pydantic import ValidationError

from surrogate import Connection, InputError
from surrogate.inputs.batch import to_design
from surrogate.tables.options import ReadOptions
from surrogate.tables.reader import read_chunks, valid_rows

STUD = {"d_mm": "19", "h_sc_mm": "100", "f_c_mpa": "30"}
DECK = {"h_p_mm": "6cm", "b_0_mm": "150 mm", "t_mm": "0,9"}


def by_the_command_line(inputs):
    return to_design(valid_rows(read_chunks(None, ReadOptions(constants=inputs))))


def test_text_becomes_numbers_and_our_words():
    stud = Connection(
        d_mm="3/4in", h_sc_mm=100, f_c_mpa="C30/37", deck="3 in deck, 20 ga", position="favourable"
    )
    assert (stud.d_mm, stud.f_c_mpa, stud.h_p_mm, stud.position) == (19.05, 38, 76.2, "F")
    assert stud.model_copy(update={"f_c_mpa": "4ksi"}).f_c_mpa == pytest.approx(27.579, rel=1e-4)
    assert Connection.model_validate_json('{"d_mm": "2.2cm", "h_sc_mm": 100, "f_c_mpa": 30}').d_mm == 22


@pytest.mark.parametrize(
    "texts",
    [
        *(
            {"f_c_mpa": text}
            for text in ("C30/37", "LC30/33", "4ksi", "4000 psi LW", "4,000 psi", "N32", "31,5")
        ),
        *({"f_c_mpa": "C30", "f_c_basis": basis} for basis in ("cube", "cylinder", "specified")),
        {"f_c_mpa": "C30/37", "f_c_basis": "characteristic"},
        {"f_c_mpa": "4ksi", "f_c_basis": "specified"},
        *({"d_mm": text} for text in ("3/4in", '3/4" dia', "3/4", "Ø19", "19x105", "¾ in")),
        {"d_mm": "3/4 x 4 in", "h_sc_mm": None},
        {"h_sc_mm": "4 1/2 in", "f_u_mpa": "65 ksi", "f_y_mpa": "n/a", "density_kg_m3": "115 pcf"},
        {"normal_load_ratio": "10%", "mesh_layers": "none", "s_long_mm": "wide"},
        DECK
        | {"position": "weak", "t_mm": "20 ga", "n_r": "pair", "stiffener": "Y", "welding": "pre-punched"},
        DECK | {"ribs": "parallel", "slab": "dovetail", "concrete_type": "LW"},
        {"deck": "ComFlor 60", "h_p_mm": "6cm", "position": "Strong"},
    ],
    ids=str,
)
def test_it_means_what_the_command_line_means(texts):
    inputs = {name: text for name, text in (STUD | texts).items() if text}
    assert Connection(**inputs).design == pytest.approx([values[0] for values in by_the_command_line(inputs)])


@pytest.mark.parametrize(
    ("texts", "column", "cause"),
    [
        ({"f_c_mpa": "C30"}, "f_c_mpa", "cube or a cylinder"),
        ({"f_c_mpa": "C30/90"}, "f_c_mpa", "not a number"),
        ({"f_c_mpa": "C8/10"}, "f_c_mpa", "too low"),
        ({"f_c_mpa": "C30/37", "f_c_basis": "cube"}, "f_c_basis", "contradicts"),
        ({"f_c_mpa": "LC30/33", "concrete_type": "normal"}, "concrete_type", "contradicts"),
        ({"d_mm": "19 MPa"}, "d_mm", "not a number"),
        ({"d_mm": "3in"}, "d_mm", "outside"),
        ({"d_mm": "19x150"}, "h_sc_mm", "contradicts"),
        ({"slab_width_mm": "1,250"}, "slab_width_mm", "1.25 or 1250"),
        ({"f_u_mpa": "#N/A"}, "f_u_mpa", "not a number"),
        (DECK | {"position": "left"}, "position", "'C', 'F'"),
        ({"deck": "ComFlor 60", "h_p_mm": "3in"}, "h_p_mm", "contradicts"),
    ],
    ids=str,
)
def test_it_refuses_what_the_command_line_refuses(texts, column, cause):
    with pytest.raises(InputError):
        by_the_command_line(STUD | texts)
    with pytest.raises(ValidationError, match=cause) as refusal:
        Connection(**STUD | texts)
    assert refusal.value.errors()[0]["loc"] == (column,)
