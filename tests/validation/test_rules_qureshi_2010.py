"""The rules against Tables 4.2 to 4.4, 7.5 and 7.6 of Qureshi's thesis."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from surrogate import Connection, apply_rules, bundled
from surrogate.inputs.batch import to_design
from surrogate.rules import ec4, johnson_yuan, qureshi


@pytest.fixture(scope="module")
def table():
    """His 24 tests, with the cylinder strengths that he computed from and the values that he printed."""
    printed = pd.read_csv(files("surrogate.rules") / "published" / "qureshi_code_values.csv")
    tests = pd.read_csv(bundled.PUSH_TESTS).query("study == 'Qureshi 2010'")
    table = tests.merge(printed.add_prefix("his_"), left_on="specimen", right_on="his_specimen")
    assert len(table) == 24
    return table.assign(cube_mpa=table.f_c_mpa, f_c_mpa=table.his_f_cm_mpa, f_c_basis="cylinder")


def his_solid_slab_n(table):
    concrete = ec4.concrete_n(19, table.his_f_cm_mpa - 8, 1000 * table.his_e_cm_gpa)
    return np.minimum(concrete, ec4.shank_n(19, 450))


def test_table_4_2_ec4_with_his_modulus(table):
    # f_ck is printed to 0.1 MPa, which alone is worth 0.3 % at his weakest concrete.
    kn = ec4.k_t(to_design(table)) * his_solid_slab_n(table) / 1000
    assert_allclose(kn, table.his_ec4_p_rk_kn, rtol=0.003)


def test_table_4_2_ec4_from_the_inputs_alone(table):
    # The same rounding, with E_cm computed and f_u capped by the rule itself.
    assert_allclose(apply_rules(table, "characteristic").ec4_kn, table.his_ec4_p_rk_kn, rtol=0.003)


def test_table_4_4_aisc(table):
    # f'c to the power 0.75 magnifies the rounding of f_cm.
    assert_allclose(apply_rules(table, "characteristic").aisc_kn, table.his_aisc_2005_kn, rtol=0.005)


def test_table_4_3_johnson_yuan_with_his_cube_strength(table):
    # Rounding of the inputs, as for Table 4.2.
    n = johnson_yuan.pull_out_n(
        to_design(table), his_solid_slab_n(table), ec4.shank_n(19, 450), table.cube_mpa
    )
    assert_allclose(n / 1000, table.his_johnson_yuan_kn, rtol=0.003)


def test_table_4_3_johnson_yuan_from_the_inputs_alone(table):
    # We take the cube strength as f_cm / 0.8; his small cubes read f_cm / 0.75, so v_tu is 3 % lower here.
    ratio = apply_rules(table, "characteristic").johnson_yuan_kn / table.his_johnson_yuan_kn
    assert ratio.between(0.98, 1.003).all()


def scaled(favourable_kn, f_cm, position, n_r=1, t=0.9525):
    deck = {"h_p_mm": 50, "b_0_mm": 150, "t_mm": t, "position": position, "n_r": n_r}
    return favourable_kn * qureshi.over_favourable(
        Connection(d_mm=19, h_sc_mm=100, f_c_mpa=f_cm, **deck).design
    )


@pytest.mark.parametrize(
    ("f_cm", "t", "favourable_kn", "printed_kn"),
    [
        (30.6, 0.9525, 39.0, 31.8),
        (20.1, 0.9525, 61.7, 53.6),
        (40.6, 0.9525, 40.0, 30.7),
        (48.8, 0.9525, 89.7, 67.0),
        (32.5, 0.9525, 64.6, 51.4),
        (27.1, 0.9525, 24.4, 20.1),
        (27.1, 0.9525, 71.2, 58.9),
        (36.1, 0.9525, 35.0, 26.3),
        (36.1, 0.9525, 60.5, 47.6),
        (34.5, 0.9525, 66.7, 53.2),
        (34.5, 0.9525, 99.1, 77.8),
        (0.8 * 35.0, 1.2, 80.0, 72.3),  # a cube strength, and his FE result for 0.9 mm sheet
        (31.5, 0.9, 83.7, 63.8),
    ],
)
def test_table_7_5_unfavourable_single_studs(f_cm, t, favourable_kn, printed_kn):
    # His factors are read to two digits. Two rows imply a factor that Table 7.4 does not give: the first is
    # 4.7 % off the other row of the same strength, and the second fits 0.76 where the table has 0.79.
    tolerance = 0.05 if printed_kn in (26.3, 63.8) else 0.013
    assert scaled(favourable_kn, f_cm, "U", t=t) == pytest.approx(printed_kn, rel=tolerance)


@pytest.mark.parametrize(
    ("f_cm", "pair_kn", "single_kn", "printed_kn"),
    [
        (30.6, 36.9, 39.0, (32.0, 35.5, 37.0)),
        (20.1, 52.8, 61.7, (50.6, 52.7, 61.7)),
        (40.6, 43.8, 40.0, (34.8, 40.0, 36.3)),
        (48.8, 68.4, 89.7, (53.7, 61.4, 78.7)),
        (32.5, 65.4, 64.6, (55.6, 62.7, 60.6)),
    ],
)
def test_table_7_6_pairs_and_central_studs(f_cm, pair_kn, single_kn, printed_kn):
    # His factors are read to two digits.
    ours = scaled(pair_kn, f_cm, "U", 2), scaled(pair_kn, f_cm, "C", 2), scaled(single_kn, f_cm, "C")
    assert ours == pytest.approx(printed_kn, rel=0.01)
