import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from surrogate import Connection, InputError
from surrogate.inputs import batch
from surrogate.inputs.connection import CHOICES, LIMITS, defaults_note
from surrogate.inputs.sampling import in_solid_slab, ordinary_connections, sample_connections

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
DECK = STUD | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


def test_defaults_are_filled_and_named_only_where_they_matter():
    solid, deck = Connection(**STUD, f_u_mpa=450).design, Connection(**DECK, n_r=2, position="U").design
    assert (solid.h_p_mm, solid.f_y_mpa, solid.s_long_mm) == (0, 382.5, math.inf)
    assert (deck.b_top_mm, deck.b_bot_mm, deck.e_mm, deck.s_y_mm) == (180, 120, 37.5, 100)
    assert "f_y_mpa" in defaults_note(solid.defaults)
    assert not any(name in defaults_note(solid.defaults) for name in ("f_u_mpa=", "welding", "s_y_mm"))
    assert all(
        name in defaults_note(deck.defaults) for name in ("f_u_mpa=", "welding", "s_y_mm", "e_mm (from")
    )


@pytest.mark.parametrize(
    ("basis", "cylinder_mpa"), [("cylinder", 30), ("cube", 24), ("cube100", 22.5), ("specified", 38)]
)
def test_strength_basis(basis, cylinder_mpa):
    assert Connection(**STUD, f_c_basis=basis).design.f_cm_mpa == cylinder_mpa


@pytest.mark.parametrize(("e_mm", "position"), [(115, "F"), (80, "C"), (35, "U")])
def test_position_follows_e(e_mm, position):
    assert CHOICES["position"][Connection(**DECK, e_mm=e_mm).design.position] == position


@pytest.mark.parametrize(
    ("inputs", "column", "cause"),
    [
        (STUD | {"d_mm": 0.75}, "d_mm", "inches"),
        (STUD | {"f_c_mpa": 4000}, "f_c_mpa", "psi"),
        (STUD | {"normal_load_ratio": 10}, "normal_load_ratio", "per cent"),
        (STUD | {"f_u_mpa": 450, "f_y_mpa": 500}, "f_y_mpa", "above the tensile"),
        (STUD | {"b_0_mm": 150}, "h_p_mm", "required for a deck"),
        (STUD | {"position": "F"}, "position", "solid"),
        (STUD | {"slab_depth_mm": 90}, "slab_depth_mm", "does not cover"),
        (STUD | {"n_r": 4}, "n_r", "whole number"),
        (STUD | {"density_kg_m3": 115}, "density_kg_m3", "pcf"),
        (STUD | {"density_kg_m3": 2400, "concrete_type": "lightweight"}, "concrete_type", "contradicts"),
        (STUD | {"density_kg_m3": 1800, "concrete_type": "normal"}, "concrete_type", "contradicts"),
        (STUD | {"n_r": 3, "s_y_mm": 200, "slab_width_mm": 450}, "slab_width_mm", "beside the studs"),
        (DECK | {"n_r": 3, "position": "staggered"}, "n_r", "must be 2"),
        (DECK | {"n_r": 3, "ribs": "along", "s_y_mm": 60}, "s_y_mm", "do not fit across"),
        (DECK | {"n_r": 3, "ribs": "along", "b_0_mm": 80}, "n_r", "side by side"),
        (DECK | {"t_mm": None}, "t_mm", "required for a deck"),
        (DECK | {"h_sc_mm": 60}, "h_sc_mm", "does not rise"),
        (DECK | {"b_0_mm": 26}, "b_0_mm", "too narrow"),
        (DECK | {"e_mm": 12}, "e_mm", "into the web"),
        (DECK | {"e_mm": 40, "position": "F"}, "e_mm", "contradicts"),
        (DECK | {"position": "staggered"}, "n_r", "must be 2"),
        (DECK | {"n_r": 2, "s_y_mm": 20}, "s_y_mm", "overlap"),
        (DECK | {"b_top_mm": 120, "b_bot_mm": 180}, "b_top_mm", "widest at the top"),
    ],
)
def test_what_cannot_be_built_is_refused_by_row_column_and_cause(inputs, column, cause):
    with pytest.raises(ValidationError, match=cause) as one:
        Connection(**inputs)
    assert one.value.errors()[0]["loc"] == (column,)
    with pytest.raises(InputError, match=f"row 2, column {column}: .*{cause}"):
        batch.to_design([STUD, inputs])


@pytest.mark.parametrize(
    ("inputs", "lightweight", "density"),
    [
        ({}, 0, 2400),
        ({"concrete_type": "lightweight"}, 1, 1800),
        ({"density_kg_m3": 2199}, 1, 2199),
        ({"density_kg_m3": 2200}, 0, 2200),
        ({"density_kg_m3": 2150, "concrete_type": "normal"}, 0, 2150),
    ],
)
def test_type_and_density_follow_each_other(inputs, lightweight, density):
    design = Connection(**STUD, **inputs).design
    assert (design.lightweight, design.density_kg_m3) == (lightweight, density)
    assert ("density_kg_m3=1800" in defaults_note(design.defaults)) == (density == 1800)


def test_with_ribs_along_the_row_is_central_and_fits_the_trough():
    design = Connection(**DECK, ribs="along", n_r=3, position="U", s_long_mm=150).design
    assert (design.ribs_along, design.offset_mm, design.e_mm, design.s_long_mm) == (1, 0, 75, 150)
    assert design.s_y_mm == pytest.approx((120 - 1.3 * 19) / 2)
    assert "position and e_mm are not used" in defaults_note(design.defaults)
    assert "s_y_mm (what fits" in defaults_note(design.defaults)
    assert Connection(**STUD, ribs="along").design == Connection(**STUD).design


def test_a_table_lists_every_bad_cell():
    frame = pd.DataFrame(
        [STUD | {"d_mm": "x"}, STUD, STUD | {"f_c_mpa": np.inf, "slab": "flat"}, STUD | {"d_mm": None}]
    )
    found = [(problem.row, problem.column) for problem in batch.check(frame)[1]]
    assert found == [(1, "d_mm"), (3, "slab"), (3, "f_c_mpa"), (4, "d_mm")]


def test_a_copy_is_checked_and_not_stale():
    assert Connection(**STUD).model_copy(update={"d_mm": 22}).design.d_mm == 22
    with pytest.raises(ValidationError):
        Connection(**STUD).model_copy(update={"d_mm": 2})


changes = st.one_of(
    *(
        st.tuples(st.just(name), st.none() | st.integers(0, int(high) + 1))
        for name, (_, high) in LIMITS.items()
    ),
    *(st.tuples(st.just(name), st.sampled_from(words)) for name, words in CHOICES.items()),
)


@given(st.sampled_from([STUD, DECK, DECK | {"ribs": "along", "n_r": 2}]), st.lists(changes, max_size=3))
def test_one_connection_and_a_table_always_agree(base, changed):
    inputs = base | dict(changed)
    design, problems = batch.check(pd.DataFrame([inputs]))
    if problems:
        with pytest.raises(ValidationError):
            Connection(**inputs)
    else:
        np.testing.assert_allclose(np.ravel(design), Connection(**inputs).design)


def test_the_sample_is_valid_seeded_and_extends_itself():
    sample = sample_connections(4096, seed=5)
    assert batch.check(sample)[1] == []
    pd.testing.assert_frame_equal(sample[:10], sample_connections(10, seed=5))
    assert not sample[:10].equals(sample_connections(10, seed=6))


def test_every_ordinary_deck_has_a_solid_slab_that_can_be_built():
    sample = ordinary_connections(1024, seed=2)
    decks = sample[sample.slab != "solid"]
    assert (decks.s_y_mm == 0).any()  # staggered pairs in one line, which a solid slab has no room for
    assert batch.check(in_solid_slab(decks))[1] == []
