"""The codes' check values and limits."""

import math

import pytest

from surrogate import Connection, apply_rules
from surrogate.rules import RULES, ec4, ec4_and_beta

INCH, KSI, KIP, PCF = 25.4, 6.894757, 4.448222, 16.018463
US_STUD = {"d_mm": 0.75 * INCH, "h_sc_mm": 4.5 * INCH, "f_u_mpa": 65 * KSI, "f_c_basis": "specified"}
US_DECK = {"h_p_mm": 3 * INCH, "b_0_mm": 6 * INCH, "t_mm": 0.0358 * INCH}
C25 = {"d_mm": 19, "h_sc_mm": 100, "f_u_mpa": 450, "f_c_mpa": 25, "f_c_basis": "specified"}
DECK = C25 | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


def result(inputs, basis="mean", **options):
    return apply_rules(Connection(**inputs), basis, **options).iloc[0]


def faults(name, inputs):
    return [text for rows, text in RULES[name].with_detailing(Connection(**inputs).design).outside if rows]


def us_concrete(pcf, ksi):
    return US_STUD | {"density_kg_m3": pcf * PCF, "f_c_mpa": ksi * KSI}


@pytest.mark.parametrize(
    ("layout", "kips"),
    [
        ({}, (21.0, 21.5, 17.1)),
        ({"n_r": 3}, (21.0, 21.5, 17.1)),
        (US_DECK | {"position": "F"}, (21.0, 21.5, 17.1)),
        (US_DECK | {"ribs": "along", "n_r": 2}, (21.0, 21.5, 17.1)),
        (US_DECK | {"ribs": "along", "b_0_mm": 4.5 * INCH}, (21.0, 21.5, 17.1)),
        (US_DECK | {"ribs": "along", "b_0_mm": 4.4 * INCH}, (18.3, 18.3, 17.1)),
        (US_DECK | {"position": "U"}, (17.2, 17.2, 17.1)),
        (US_DECK | {"position": "U", "n_r": 2}, (14.6, 14.6, 14.6)),
        (US_DECK | {"position": "U", "n_r": 3}, (12.1, 12.1, 12.1)),
        (US_DECK | {"position": "F", "n_r": 2}, (18.3, 18.3, 17.1)),
        (US_DECK | {"position": "F", "n_r": 3}, (15.1, 15.1, 15.1)),
        (US_DECK | {"e_mm": 2.375 * INCH}, (21.0, 21.5, 17.1)),
        (US_DECK | {"e_mm": 2.37 * INCH}, (17.2, 17.2, 17.1)),
    ],
)
def test_aisc_360_22_in_kips(layout, kips):
    for concrete, expected in zip([(145, 3), (145, 4), (110, 3)], kips, strict=True):
        row = result(us_concrete(*concrete) | layout, "characteristic")
        assert row.aisc22_kn / KIP == pytest.approx(expected, abs=0.05)
        assert "aisc22 outside" not in row.notes


def test_aisc_takes_65_ksi_where_no_strength_is_given():
    row = result(us_concrete(145, 4) | {"f_u_mpa": None}, "characteristic")
    assert row.aisc22_kn / KIP == pytest.approx(21.5, abs=0.05)


def test_aisc_takes_the_weak_position_where_none_is_given_and_says_so():
    unknown, central = (
        result(us_concrete(145, 4) | US_DECK | at, "characteristic") for at in ({}, {"position": "C"})
    )
    assert [unknown.aisc22_kn / KIP, central.aisc22_kn / KIP] == pytest.approx([17.2, 21.5], abs=0.05)
    assert ("weak position" in unknown.notes, "weak position" in central.notes) == (True, False)


def test_the_cap_on_f_u_is_called_our_own():
    assert "cap is studslip's" in result(C25 | {"f_u_mpa": 520}, "characteristic").notes
    assert "cap is" not in result(C25 | {"f_u_mpa": 520}).notes + result(C25, "characteristic").notes


def test_a_test_that_breaks_only_detailing_stays_in_the_rules_range():
    assert RULES["ec4"](Connection(**DECK, position="F").design).in_range


def test_the_2005_edition_says_what_it_is():
    row = result(US_STUD | {"f_c_mpa": 4 * KSI}, "characteristic")
    assert row.aisc_kn / row.aisc22_kn == pytest.approx(1.27, abs=0.01)
    assert "aisc is the 2005 edition" in row.notes


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"s_long_mm": 4.5 * INCH, "n_r": 2, "s_y_mm": 3 * INCH}, []),
        ({"s_long_mm": 80}, ["s_long < 6 d"]),
        (US_DECK | {"ribs": "along", "s_long_mm": 110}, ["s_long < 6 d"]),
        ({"d_mm": INCH}, []),
        ({"d_mm": 27}, ["d > 25 mm"]),
        ({"f_c_mpa": 10 * KSI}, []),
        ({"f_c_mpa": 69.5}, ["f'c not 3 to 10 ksi"]),
        ({"f_c_mpa": 41.7, "density_kg_m3": 1800}, ["f'c not 3 to 6 ksi in lightweight concrete"]),
        ({"density_kg_m3": 1450}, ["density not 1500 to 2500 kg/m³"]),
        (US_DECK | {"slab_depth_mm": 5 * INCH}, []),
        (US_DECK | {"slab_depth_mm": 120}, ["cover over the stud < 13 mm", "slab over the deck < 50 mm"]),
        (US_DECK | {"ribs": "along", "n_r": 2, "s_y_mm": 77}, []),
        (
            US_DECK | {"ribs": "along", "n_r": 2, "s_y_mm": 77, "b_0_mm": 125},
            ["b_0 < 50 mm + 4 d for each further stud"],
        ),
        ({"n_r": 3, "s_y_mm": 75}, ["spacing in the row < 4 d"]),
        (US_DECK | {"n_r": 2, "position": "staggered", "s_y_mm": 50, "e_mm": 106.2}, []),
        (
            US_DECK | {"n_r": 2, "position": "staggered", "s_y_mm": 50, "e_mm": 100},
            ["spacing in the row < 4 d"],
        ),
        ({"s_long_mm": 36 * INCH}, []),
        ({"s_long_mm": 920}, ["s_long > 8 slab depths or 36 in"]),
        ({"s_long_mm": 850, "h_sc_mm": 80, "slab_depth_mm": 100}, ["s_long > 8 slab depths or 36 in"]),
        ({"f_c_mpa": 2.9 * KSI}, ["f'c not 3 to 10 ksi"]),
    ],
)
def test_aisc_limits(changes, expected):
    assert faults("aisc22", us_concrete(145, 3) | changes) == expected


CTICM_DECK = {"h_p_mm": 58, "b_0_mm": 81.5, "t_mm": 0.75}


@pytest.mark.parametrize(
    ("layout", "kn"),
    [({}, 74.29), (CTICM_DECK, 52.92), (CTICM_DECK | {"n_r": 2}, 37.42), (CTICM_DECK | {"n_r": 3}, 37.42)],
)
def test_en_1994_gives_cticms_design_values(layout, kn):
    assert result(C25 | layout, "design").ec4_kn == pytest.approx(kn, abs=0.006)


def test_three_studs_take_the_cap_for_two():
    assert result(DECK | {"n_r": 3, "h_sc_mm": 150}).k_t == 0.7


def test_lightweight_concrete_lowers_the_modulus_in_en_1994():
    assert result(C25 | {"density_kg_m3": 1800}, "design").ec4_kn == pytest.approx(74.29 * 18 / 22, abs=0.01)
    assert result(C25 | {"density_kg_m3": 2500}, "design").ec4_kn == pytest.approx(74.29, abs=0.01)


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        (C25 | {"density_kg_m3": 1750}, []),
        (C25 | {"density_kg_m3": 1700}, ["density < 1750 kg/m³"]),
        (C25 | {"s_long_mm": 790}, ["s_long > 6 slab depths or 800 mm"]),
        (C25 | {"n_r": 3, "s_y_mm": 45}, ["s_y < 2.5 d"]),
        (DECK | {"n_r": 3}, [ec4.THIRD_STUD]),
        (DECK | {"position": "F"}, [ec4.ALL_FAVOURABLE]),
        (DECK | {"position": "U"}, [ec4.ALL_UNFAVOURABLE]),
        (DECK | {"slab_depth_mm": 105}, ["slab over the deck < 50 mm"]),
        (DECK | {"n_r": 2, "position": "staggered", "e_mm": 122.5, "s_y_mm": 76}, []),
        (DECK | {"n_r": 2, "position": "staggered", "e_mm": 122.5, "s_y_mm": 70}, ["s_y < 4 d"]),
        (DECK | {"n_r": 2, "position": "staggered", "e_mm": 120}, ["stagger along the beam < 5 d"]),
        (DECK | {"ribs": "along", "d_mm": 22, "h_sc_mm": 125, "s_long_mm": 100}, ["s_long < 5 d"]),
    ],
)
def test_en_1994_limits(inputs, expected):
    assert faults("ec4", inputs) == expected


def test_checks_are_listed_when_they_pass_too():
    listed = {check.requirement: check for check in ec4.checks(Connection(**DECK).design) if check.applies}
    embedment = listed["h_sc - h_p ≥ 2 d"]
    assert (embedment.value, embedment.least, embedment.fails) == (40, 38, False)
    assert "s_y ≥ 4 d" not in listed


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"h_sc_mm": 98}, []),
        ({"h_sc_mm": 97}, ["h_sc - h_p < 2 d"]),
        ({"h_sc_mm": 111}, []),
        ({"h_sc_mm": 111.3}, ["k_t holds with h_sc - h_p >= 2.7 d and e > 60 mm"]),
        ({"h_sc_mm": 125, "b_0_mm": 120}, []),
        ({"b_0_mm": 48}, ["e < 25 mm"]),
        ({"f_c_mpa": 50}, []),
        ({"f_c_mpa": 51}, ["f_cm > 58 MPa"]),
        ({"n_r": 2, "s_y_mm": 75}, ["s_y < 4 d"]),
    ],
)
def test_annex_gs_scope(changes, expected):
    assert faults("ec4_annex_g", DECK | changes) == expected


def test_degtyarev_and_hicks_change_only_their_coefficient():
    mean, characteristic = (result(DECK, basis).degtyarev_hicks_kn for basis in ("mean", "characteristic"))
    assert characteristic / mean == pytest.approx(0.9 / 1.17)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"d_mm": 0.875 * INCH, "t_mm": 0.0295 * INCH}, []),
        ({"t_mm": 0.0598 * INCH, "h_p_mm": 136, "h_sc_mm": 180}, []),
        ({"d_mm": 20}, ["d not 19 or 22 mm"]),
        ({"h_p_mm": 140, "h_sc_mm": 180}, ["h_p not 38 to 136 mm"]),
        ({"t_mm": 0.7}, ["t not 0.75 to 1.52 mm"]),
    ],
)
def test_degtyarev_and_hickss_range(changes, expected):
    assert faults("degtyarev_hicks", DECK | changes) == expected


@pytest.mark.parametrize(
    ("inputs", "applying"),
    [
        (DECK | {"ribs": "along"}, "ec4 aisc22 aisc"),
        (DECK | {"n_r": 3}, "ec4 aisc22 aisc johnson_yuan grant lawson"),
        (C25 | {"n_r": 3}, "ec4 beta aisc22 aisc bonilla ollgaard"),
    ],
)
def test_only_rules_whose_source_has_the_case_give_a_value(inputs, applying):
    row = result(inputs)
    assert [name for name in RULES if not math.isnan(row[f"{name}_kn"])] == applying.split()


@pytest.mark.parametrize("inputs", [C25, DECK | {"n_r": 2}])
def test_no_rule_ignores_lightweight_concrete(inputs):
    weak = inputs | {"f_c_mpa": 15, "f_u_mpa": 600}
    normal, light = result(weak), result(weak | {"concrete_type": "lightweight"})
    assert not any(light[f"{name}_kn"] >= normal[f"{name}_kn"] for name in RULES)


def test_each_row_has_its_own_ribs():
    narrow = DECK | {"b_0_mm": 100}
    across, along = apply_rules([narrow, narrow | {"ribs": "along"}]).itertuples()
    assert (across.k_t, along.k_l) == pytest.approx((0.7 * 10 / 9, 0.6 * 10 / 9))
    assert all(map(math.isnan, (across.k_l, along.k_t, along.beta)))
    quick = ec4_and_beta(Connection(**narrow, ribs="along").design)
    assert quick == pytest.approx((along.ec4_kn, math.nan), nan_ok=True)


def test_ribs_along_for_a_whole_table_notes_what_does_not_fit():
    row = result(DECK | {"b_0_mm": 90, "n_r": 2, "s_y_mm": 100}, ribs="along")
    assert list(row.index[-5:]) == ["k_l", "ec4_kn", "aisc22_kn", "aisc_kn", "notes"]
    assert "do not fit across the trough" in row.notes
