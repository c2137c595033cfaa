"""Rules that have no published table, against worked examples on synthetic connections."""

import math

import pytest

from surrogate import Connection, apply_rules
from surrogate.rules import ollgaard_load_kn

# A = 283.53 mm2, E_cm = 30,589 MPa, AISC's E_c = 27,691 MPa, f_ctm = 2.355 MPa.
SOLID = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "f_u_mpa": 500}
DECK = SOLID | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "b_top_mm": 180, "b_bot_mm": 120}
PAIR = DECK | {"n_r": 2, "s_y_mm": 100}
STAGGERED = PAIR | {"position": "staggered", "e_mm": 110}
EC4_SOLID_KN = 0.29 * 361 * math.sqrt(30 * 30_589) / 1000
OLLGAARD_KN = 0.5 * 283.53 * math.sqrt(30 * 27_691) / 1000
HINGE_KN = 500 * 19**3 / 6 / (49.2 - 9.5) / 1000
DEGTYAREV_KN = 1.17 * 0.28353 * 30**0.1 * 500**0.9 * (2 / 3) ** 0.38 * (100 / 19) ** 0.51 * 0.015**0.3


def result(inputs, basis="mean", **options):
    return apply_rules(Connection(**inputs), basis, **options).iloc[0]


@pytest.mark.parametrize(
    ("name", "inputs", "expected_kn"),
    [
        ("ec4", SOLID, EC4_SOLID_KN),
        ("ec4", SOLID | {"h_sc_mm": 57}, 0.8 * EC4_SOLID_KN),
        ("ec4", SOLID | {"f_c_mpa": 60, "f_u_mpa": 600}, 0.8 * 600 * 0.28353),
        ("ec4", DECK | {"h_sc_mm": 85}, 0.7 * 2.5 * 25 / 60 * EC4_SOLID_KN),
        ("beta", SOLID, EC4_SOLID_KN),
        ("beta", DECK, 0.93 * 0.85 * EC4_SOLID_KN),
        ("aisc", SOLID | {"f_u_mpa": 400}, 400 * 0.28353),
        ("aisc", DECK | {"e_mm": 59.5}, 0.75 * 500 * 0.28353),
        ("aisc", DECK | {"e_mm": 59}, 0.6 * 500 * 0.28353),
        ("aisc", STAGGERED, 0.85 * 0.675 * 500 * 0.28353),
        ("qureshi", DECK | {"position": "U", "t_mm": 1.5}, 0.80 * 1.23 * 0.85 * EC4_SOLID_KN),
        ("ollgaard", SOLID, OLLGAARD_KN),
        ("grant", DECK, OLLGAARD_KN),
        ("grant", PAIR | {"h_sc_mm": 90}, 0.85 / math.sqrt(2) * 0.5 * 2.5 * OLLGAARD_KN),
        ("lawson", DECK, 0.75 * 2 * 0.625 * EC4_SOLID_KN),
        ("lawson", DECK | {"e_mm": 30}, 0.75 * 1.5 * 0.625 * EC4_SOLID_KN),
        ("lawson", STAGGERED, 0.75 * (2 + 100 / 60) / 2 / math.sqrt(2) * 0.625 * EC4_SOLID_KN),
        ("hicks", PAIR, 0.37 * 2.5 * 40 / 60 * EC4_SOLID_KN),
        ("hicks", PAIR | {"h_sc_mm": 125}, 0.75 * EC4_SOLID_KN),
        ("ec4_annex_g", DECK, 2.355 * 240 * 5.4 / 60 + 2 * HINGE_KN),
        ("ec4_annex_g", DECK | {"t_mm": 1}, 0.58 * 500 * 0.28353),
        ("ec4_annex_g", PAIR | {"t_mm": 1}, 1.25 * (2.355 * 340 * 5.4 / 120 + (1 + 2 / 9.88) * HINGE_KN)),
        ("ec4_annex_g", STAGGERED, 2.355 * 340 * 5.4 / 120 + 2 * HINGE_KN),
        (
            "ec4_annex_g",
            DECK | {"b_0_mm": 100, "b_top_mm": 120, "b_bot_mm": 80},
            1.11 * (2.355 * 240 * 2.4 / 60 + 2 * HINGE_KN),
        ),
        ("degtyarev_hicks", DECK, DEGTYAREV_KN * (90 / 60) ** 0.31),
        (
            "degtyarev_hicks",
            STAGGERED,
            DEGTYAREV_KN * (55 / 60) ** 0.31 * (1 + 0.07 * 70 / 19) * (1.42 + 0.03 * 100 / 19) / 2,
        ),
    ],
)
def test_mean_resistance(name, inputs, expected_kn):
    assert result(inputs)[f"{name}_kn"] == pytest.approx(expected_kn, rel=2e-4)


def test_annex_g_takes_the_lower_tensile_strength_and_the_capped_steel():
    expected_kn = 0.7 * 2.355 * 240 * 5.4 / 60 + 2 * HINGE_KN * 450 / 500
    assert result(DECK, "characteristic").ec4_annex_g_kn == pytest.approx(expected_kn, rel=2e-4)


@pytest.mark.parametrize(
    ("welding", "n_r", "t_mm", "cap"),
    [
        ("through_deck", 1, 1.0, 0.85),
        ("through_deck", 1, 1.2, 1.0),
        ("through_deck", 2, 1.0, 0.7),
        ("through_deck", 2, 1.2, 0.8),
        ("holes", 1, 1.2, 0.75),
        ("holes", 2, 0.9, 0.6),
    ],
)
def test_k_t_is_capped(welding, n_r, t_mm, cap):
    assert result(DECK | {"h_sc_mm": 150, "welding": welding, "n_r": n_r, "t_mm": t_mm}).k_t == cap


def test_f_u_is_capped_at_500_in_a_solid_slab_and_450_with_ribs_across():
    strong = {"f_c_mpa": 60, "f_u_mpa": 600, "h_sc_mm": 150}
    assert result(SOLID | strong, "design").ec4_kn == pytest.approx(0.8 * 500 * 0.28353 / 1.25, rel=1e-4)
    assert result(DECK | strong, "characteristic").ec4_kn == pytest.approx(0.85 * 360 * 0.28353, rel=1e-4)
    assert result(DECK | strong, "characteristic", ribs="along").ec4_kn == pytest.approx(
        400 * 0.28353, rel=1e-4
    )


def test_k_l_counts_no_more_than_75_mm_of_stud_above_the_deck():
    narrow = SOLID | {"h_p_mm": 80, "b_0_mm": 100, "t_mm": 1}
    assert result(narrow | {"h_sc_mm": 120}, ribs="along").k_l == pytest.approx(0.6 * 1.25 * 0.5)
    tall = result(narrow | {"h_sc_mm": 200}, ribs="along")
    assert tall.k_l == pytest.approx(0.6 * 1.25 * 75 / 80)
    assert tall.ec4_kn == pytest.approx(tall.k_l * EC4_SOLID_KN, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "beta", "note"),
    [
        ({"b_0_mm": 200}, 0.95, "nearest entry used"),
        ({"b_0_mm": 90, "position": "U", "stiffener": "yes"}, 0.55, "nearest entry used"),
        ({"stiffener": "yes"}, 0.90, "C used"),
        ({"position": "staggered", "stiffener": "yes"}, 0.775, "mean of F and U"),
        ({"n_r": 1}, 0.90, "not a pair"),
    ],
)
def test_beta_says_what_it_used_beyond_its_table(changes, beta, note):
    shen = SOLID | {"h_sc_mm": 95, "h_p_mm": 50, "b_0_mm": 135, "t_mm": 1, "n_r": 2}
    row = result(shen | changes)
    assert row.beta == pytest.approx(beta)
    assert note in row.notes


def test_ollgaard_curve():
    # His paper's own form is (1 - exp(-18 s))^0.4 with s in inches.
    expected = [0, 100 * (1 - math.exp(-18 / 25.4)) ** 0.4, 100]
    assert ollgaard_load_kn(100, [0, 1, 50]) == pytest.approx(expected, rel=2e-4)
    assert ollgaard_load_kn(100, -1) == -ollgaard_load_kn(100, 1)
