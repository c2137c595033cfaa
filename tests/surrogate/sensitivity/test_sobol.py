import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from SALib.analyze.sobol import analyze

from surrogate import InputError
from surrogate.inputs import batch
from surrogate.rules import RULES
from surrogate.sensitivity import sobol, variables
from surrogate.sensitivity.study import DEFAULT_STUDY, to_study

NAMES = ["x1", "x2", "x3"]
DEFAULT = to_study(tomllib.loads(DEFAULT_STUDY.read_text(encoding="utf-8")))


@pytest.fixture(scope="module")
def ishigami():
    x1, x2, x3 = (np.pi * (2 * sobol.saltelli_cube(NAMES, 8192, seed=3) - 1)).T
    return np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)


def test_ishigami_indices_match_the_closed_form_within_their_intervals(ishigami):
    v1, v2, v13 = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    found = sobol.indices(NAMES, ishigami, 0.95, seed=0)
    for name, parts in (("first_order", [v1, v2, 0]), ("total", [v1 + v13, v2, v13])):
        error = abs(found[name] - np.array(parts) / (v1 + v2 + v13))
        assert (error < np.minimum(found[f"{name}_conf"], 0.01)).all()


def test_scaled_intervals_match_a_bootstrap_of_the_whole_sample(ishigami):
    whole = analyze({"num_vars": 3, "names": NAMES}, ishigami, False, 200, 0.9, seed=5)
    found = sobol.indices(NAMES, ishigami, 0.9, seed=0)
    # A standard deviation from 100 resamples is itself uncertain by 7 %.
    np.testing.assert_allclose(found["first_order_conf"], whole["S1_conf"], rtol=0.25)
    np.testing.assert_allclose(found["total_conf"], whole["ST_conf"], rtol=0.25)


@pytest.mark.parametrize("part", DEFAULT.sobol, ids=lambda part: part.title)
@settings(max_examples=20)
@given(data=st.data())
def test_every_point_of_the_default_ranges_is_a_valid_connection(part, data):
    point = st.lists(st.floats(0, 1), min_size=len(part.ranges), max_size=len(part.ranges))
    cube = np.array(data.draw(st.lists(point, min_size=1, max_size=10)))
    fixed = variables.overridden(DEFAULT.connection, part.connection)
    inputs = variables.connections(part.values_at(cube, fixed))
    assert len(batch.to_connections(inputs)) == len(cube)


@given(
    slab=st.sampled_from(["trapezoidal", "reentrant"]),
    d_mm=st.floats(10, 25),
    h_p_mm=st.floats(40, 150),
    embedment_over_d=st.floats(0.5, 8),
    b_0_over_d=st.floats(3, 20),
    offset_share=st.floats(-1, 1),
    f_y_over_f_u=st.floats(0.5, 1),
    cover_mm=st.floats(0, 100),
)
def test_ratios_keep_any_deck_valid(power_law, **values):
    _, c = variables.valid_connections(values | {"f_c_mpa": 30, "f_u_mpa": 500, "t_mm": 1}, power_law)
    assert (c.h_sc_mm - c.h_p_mm) / c.d_mm == pytest.approx(values["embedment_over_d"])
    room = (np.minimum(c.b_top_mm, c.b_bot_mm) - c.d_mm) / 2
    assert c.offset_mm / room == pytest.approx(values["offset_share"], abs=1e-9)


def test_indices_of_a_product_match_the_closed_form(study):
    ranges = {"d_mm": [16, 22], "f_c_mpa": [20, 60], "stiffener": ["no", "yes"]}
    table = study(sobol={"ranges": ranges, "samples": 1024, "rules": []}).tables["sobol_1"]
    found = table[table["output"] == "pred_q_m_kn"]
    factors = np.linspace(16, 22, 9999) ** 2, np.linspace(20, 60, 9999) ** 0.5
    a, b = (factor.var() / factor.mean() ** 2 for factor in factors)
    np.testing.assert_allclose(found["first_order"], np.array([a, b, 0]) / (a + b + a * b), atol=0.01)
    np.testing.assert_allclose(
        found["total"], np.array([a + a * b, b + a * b, 0]) / (a + b + a * b), atol=0.01
    )


def test_an_output_that_is_constant_or_partly_empty_gets_a_reason_and_no_indices(study):
    ranges = {"t_mm": [0.8, 1.2], "position": ["C", "U"]}
    tables = study(sobol={"ranges": ranges, "samples": 64, "rules": ["ec4", "johnson_yuan"]}).tables
    notes = tables["sobol_1_outputs"].set_index("output")["notes"]
    assert "does not vary" in notes["pred_q_m_kn"]
    assert "F and C studs only" in notes["q_over_johnson_yuan"]
    assert set(tables["sobol_1"]["output"]) - {"pred_s_u90_mm"} == {"q_over_ec4"}


def test_the_default_study_has_a_ratio_to_every_rule(power_law):
    covered = set()
    for part in DEFAULT.sobol:
        cube = sobol.saltelli_cube(list(part.ranges), 64, seed=1)
        fixed = variables.overridden(DEFAULT.connection, part.connection)
        _, design = variables.valid_connections(part.values_at(cube, fixed), power_law)
        covered |= {name for name in part.rules if (RULES[name](design).kn > 0).all()}
    assert covered == set(RULES)


def test_ranges_with_an_impossible_corner_are_refused_however_small_it_is(study):
    with pytest.raises(InputError, match=r"sobol_1: h_sc_mm: .* does not rise .*h_p_mm = 80"):
        study(sobol={"ranges": {"h_sc_mm": [79.999, 150], "h_p_mm": [50, 80]}, "samples": 64})
