import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import InputError
from surrogate.design import analyse_beam, check_beams, predicted

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38, "f_u_mpa": 450, "slab_depth_mm": 140}
DECK = {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
STEEL = {
    "steel_h_mm": 400,
    "steel_b_mm": 180,
    "steel_t_f_mm": 13.5,
    "steel_t_w_mm": 8.6,
    "steel_f_y_mpa": 355,
}
BEAM = {"span_m": 9, "b_eff_mm": 2250, "pitch_mm": 300, "load_kn_per_m": 20, **STEEL, **STUD}


class WithCurve:
    """A model that answers with a given curve."""

    def __init__(self, model, load_kn):
        self.refusals = model.refusals
        self.predict = model.predict
        self.info = model.info
        self.load_kn = load_kn

    def curve(self, connection, level):
        return pd.DataFrame({"slip_mm": [0, 0.5, 2, 2.5, 15], "load_kn": self.load_kn})


DUCTILE = [0, 70, 100, 100, 100]
BRITTLE = [0, 70, 100, 10, 10]


@pytest.mark.parametrize(
    ("span_m", "section", "d_mm", "studs", "m_rd_knm"),
    [
        (8, (330, 160, 11.5, 7.5, 18), 16, 27.3, 522.1),
        (10, (400, 180, 13.5, 8.6, 21), 16, 36.8, 735.6),
        (12, (500, 200, 16, 10.2, 21), 19, 35.9, 1223),
    ],
)
def test_spremics_beams(model, span_m, section, d_mm, studs, m_rd_knm):
    """Tables 4 and 5 of Spremic et al. (2016). f_u is not printed: 490 MPa gives both values of P_Rd."""
    steel = dict(zip([*list(STEEL)[:4], "steel_r_mm"], section, strict=True), steel_f_y_mpa=275)
    stud = {"d_mm": d_mm, "f_c_mpa": 35, "f_c_basis": "specified", "f_u_mpa": 490, "slab_depth_mm": 160}
    beam = BEAM | steel | stud | {"span_m": span_m, "b_eff_mm": 250 * span_m, "pitch_mm": 200}
    result = analyse_beam(beam, model).result
    assert result.studs_for_full == math.ceil(studs)
    assert result.studs_provided / result.degree == pytest.approx(studs, rel=0.005)
    if span_m == 10:  # its printed moment is that of a 140 mm slab, though Table 2 gives 160 mm
        result = analyse_beam(beam | {"slab_depth_mm": 140}, model).result
    assert result.m_pl_rd_knm == pytest.approx(m_rd_knm, rel=0.005)


def test_the_demand_is_the_largest_slip_under_the_load_of_m_rd(model):
    ductile = WithCurve(model, DUCTILE)
    first = analyse_beam(BEAM, ductile)
    again = analyse_beam(BEAM | {"load_kn_per_m": 8 * first.result.m_rd_knm / 81}, ductile)
    assert first.result.outcome == "reaches M_Rd"
    assert again.slips["under_load_mm"].max() == pytest.approx(first.result.slip_demand_mm, rel=0.01)
    assert again.result.utilisation == pytest.approx(1)


def test_more_studs_slip_and_deflect_less(model):
    table = check_beams([BEAM | {"pitch_mm": pitch} for pitch in (400, 300, 200)], WithCurve(model, DUCTILE))
    for name in ("slip_demand_mm", "end_slip_mm", "deflection_mm"):
        assert (table[name].diff()[1:] < 0).all()
    assert table["m_rd_knm"].is_monotonic_increasing
    assert table["degree_ok"].tolist() == [False, False, True]
    assert "does not allow this M_Rd" in table["notes"][0]


def test_brittle_studs_unzip_and_the_beam_is_followed_past_its_peak(model):
    beam = analyse_beam(BEAM, WithCurve(model, BRITTLE))
    assert beam.result.outcome == "unzips"
    assert math.isnan(beam.result.slip_demand_mm)
    assert beam.result.prob_slip_ok == 0
    assert beam.result.m_peak_knm < beam.result.m_rd_knm
    assert beam.path["load_kn_per_m"].diff().min() < -1
    with pytest.raises(InputError, match=r"load_kn_per_m: 70 kN/m is more than .* unzips before M_Rd"):
        analyse_beam(BEAM | {"load_kn_per_m": 70}, WithCurve(model, BRITTLE))


def test_no_load_no_slip(model):
    result = analyse_beam(BEAM | {"load_kn_per_m": 0}, model).result
    assert (result.end_slip_mm, result.deflection_mm) == (0, 0)


def test_a_short_stud_needs_full_connection(model):
    assert analyse_beam(BEAM | {"h_sc_mm": 70}, model).result.least_degree == 1


@pytest.mark.parametrize(
    ("change", "column", "cause"),
    [
        ({"span_m": 9000}, "span_m", "is it in mm"),
        ({"span_m": 2.5}, "span_m", "deep beam"),
        ({"span_m": "long"}, "span_m", "not a number"),
        ({"b_eff_mm": None}, "b_eff_mm", "is required"),
        ({"load_kn_per_m": -5}, "load_kn_per_m", "outside"),
        ({"load_kn_per_m": 130}, "load_kn_per_m", "more than the beam carries"),
        ({"load_kn_per_m": 500}, "load_kn_per_m", "shear"),
        ({"steel_f_y_mpa": 690}, "steel_f_y_mpa", "outside"),
        ({"steel_f_y_mpa": 460, "b_eff_mm": 300}, "steel_f_y_mpa", "neutral axis"),
        ({"steel_b_mm": 400, "steel_t_f_mm": 8}, "steel_t_f_mm", "class 3 or 4"),
        ({"steel_h_mm": 1200, "steel_t_w_mm": 6}, "steel_t_w_mm", "class 3 or 4"),
        ({"steel_h_mm": 100, "steel_t_f_mm": 50}, "steel_t_f_mm", "no web"),
        ({"n_r": 2, "s_y_mm": 200}, "steel_b_mm", "cannot hold"),
        (DECK | {"pitch_mm": 150}, "pitch_mm", "cannot repeat"),
        ({"pitch_mm": 3000}, "pitch_mm", "gives 1"),
        ({"s_long_mm": 60}, "s_long_mm", "groups of studs"),
        ({"concrete_type": "lightweight"}, "concrete_type", "cannot predict"),
        ({"d_mm": 0.75}, "d_mm", "inches"),
    ],
)
def test_what_is_not_covered_is_refused_by_row_column_and_cause(model, change, column, cause):
    with pytest.raises(InputError) as refusal:
        check_beams([BEAM, BEAM | change], model)
    (problem,) = refusal.value.problems
    assert (problem.row, problem.column) == (2, column)
    assert cause in problem.cause


def test_a_width_that_the_code_does_not_allow_is_remarked(model):
    assert "5.4.1.2 allows only 2250 mm" in analyse_beam(BEAM | {"b_eff_mm": 3000}, model).result.notes


@settings(max_examples=15)
@given(
    st.floats(5, 16),
    st.sampled_from([300, 600]),
    st.sampled_from("CFU"),
    st.integers(1, 2),
    st.floats(25, 60),
)
def test_any_ordinary_beam_is_solved_and_is_stiffer_than_its_steel(model, span_m, pitch, position, n_r, f_c):
    load = 600 / span_m**2
    chosen = {"span_m": span_m, "pitch_mm": pitch, "position": position, "n_r": n_r, "f_c_mpa": f_c}
    result = analyse_beam(BEAM | DECK | chosen | {"load_kn_per_m": load}, model).result
    bare_mm = 5 * load * (1000 * span_m) ** 4 / (384 * 210_000 * 218.8e6)
    assert bare_mm / 4 < result.deflection_mm < bare_mm
    assert (result.outcome == "reaches M_Rd") == (result.m_peak_knm >= 0.9999 * result.m_rd_knm)


def test_the_chance_of_6_mm_is_the_models_own_in_both_formats(model):
    for predictor in (model, predicted.shipped()):
        for row in predictor.predict([STUD, STUD | DECK, STUD | DECK | {"position": "U"}]).to_dict("records"):
            assert predicted.chance_of_slip(predictor, row, 6) == pytest.approx(
                row["prob_ductile_ec4"], abs=1e-4
            )
            assert predicted.chance_of_slip(predictor, row, row["pred_s_u90_lo_mm"]) == pytest.approx(
                0.95, abs=0.01
            )


def test_a_named_deck_stands_for_its_sizes(model):
    named = analyse_beam(BEAM | {"deck": "Multideck 60-V2", "position": "F"}, model)
    sized = analyse_beam(BEAM | DECK | {"stiffener": "yes", "position": "F", "slab": "trapezoidal"}, model)
    assert named.path.equals(sized.path)
