"""Three published worked examples, each to 2 %.

A.3 and A.4 are from Steel Buildings in Europe, part 4; their M_Rd is worked from their slab forces.
I.1 is from AISC's Design Examples.
"""

import pytest

from surrogate import check_beams

INCH, FOOT, KSI, PSF = 25.4, 0.3048, 6.894757, 0.04788026
EUROPEAN = {
    "steel_grade": "S355",
    "deck": "Cofraplus 60",
    "t_mm": 0.75,
    "f_c_mpa": 25,
    "f_c_basis": "specified",
}
EUROPEAN |= {"d_mm": 19, "h_sc_mm": 100, "f_u_mpa": 450}
A3 = EUROPEAN | {
    "section": "IPE 270",
    "span_m": 7.5,
    "spacing_m": 3,
    "slab_depth_mm": 120,
    "welding": "holes",
}
A3 |= {"studs": 36, "load_kn_per_m": 24.48}
A4 = EUROPEAN | {"section": "IPE 400", "span_m": 9, "spacing_m": 6, "slab_depth_mm": 140, "ribs": "along"}
# Its line load is the steel's factored weight.
A4 |= {"pitch_mm": 95, "point_count": 2, "point_load_kn": 152.25, "load_kn_per_m": 0.88}
I1 = {
    "code": "aisc22",
    "section": "W21x50",
    "steel_grade": "A992",
    "span_m": 45 * FOOT,
    "spacing_m": 10 * FOOT,
}
I1 |= {"deck": "3 in deck, 20 ga", "slab_depth_mm": 7.5 * INCH, "f_c_mpa": 4 * KSI, "f_c_basis": "specified"}
I1 |= {"d_mm": 0.75 * INCH, "h_sc_mm": 4.5 * INCH, "studs": 46, "propped": "no", "camber_mm": 2 * INCH}
I1 |= {"dead_kn_per_m2": 85 * PSF, "live_kn_per_m2": 100 * PSF, "density_kg_m3": 2323}


@pytest.mark.parametrize(
    ("beam", "printed"),
    [
        (
            A3,
            {
                "b_eff_used_mm": 1875,
                "ec4_rd_kn": 52.86,
                "degree": 0.578,
                "m_ed_knm": 172.1,
                "m_rd_knm": 315.0,
            },
        ),
        (
            A4,
            {
                "ec4_rd_kn": 45.27,
                "degree": 0.537,
                "least_degree": 0.520,
                "m_ed_knm": 465.6,
                "m_rd_knm": 755.3,
            },
        ),
        (
            I1,
            {
                "aisc22_qn_kn": 76.5,
                "degree": 0.53,
                "m_ed_knm": 919,
                "m_rd_knm": 1043,
                "deflection_live_mm": 32.0,
                "v_rd_kn": 1054,
            },
        ),
    ],
    ids=["A.3", "A.4", "I.1"],
)
def test_a_worked_example(beam, printed):
    result = check_beams([beam]).iloc[0]
    assert result[list(printed)].to_dict() == pytest.approx(printed, rel=0.02)
    assert result["verdict"] == "pass"
