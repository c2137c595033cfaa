"""The rule ``bonilla`` against Tables 7 and 8 of Bonilla et al. (2012)."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from surrogate import apply_rules, bundled
from surrogate.inputs.batch import to_design
from surrogate.rules import bonilla

TABLE_7_KN = [78.94, 83.91, 116.21, 13.73, 29.05, 21.42, 152.84, 100.51]
TABLE_8_FE_OVER_RULE = [1.175, 1.060, 1.152, 1.077, 1.002, 1.201, 1.116, 1.021]
# The printed E_c is missing, and ours is a round coefficient. Sizes are stored to 0.1 mm.
TOLERANCE = 0.003


def rows(table):
    published = pd.read_csv(bundled.PUBLISHED_FE)
    return published[published.specimen.str.startswith(table)].reset_index(drop=True)


def test_table_7_is_equation_6_without_its_cap():
    design = to_design(rows("T7-"))
    assert_allclose(bonilla.concrete_n(design, design.f_cm_mpa) / 1000, TABLE_7_KN, rtol=TOLERANCE)


def test_table_7_with_the_cap_differs_only_in_its_third_row():
    ours = apply_rules(rows("T7-")).bonilla_kn
    assert_allclose(ours.drop(2), pd.Series(TABLE_7_KN).drop(2), rtol=TOLERANCE)
    assert ours[2] == pytest.approx(0.8 * 285.02 * 500 / 1000, rel=1e-4)


def test_table_8():
    result = apply_rules(rows("T8-"))
    assert_allclose(result.q_m_kn / result.bonilla_kn, TABLE_8_FE_OVER_RULE, rtol=TOLERANCE)


def test_factors_are_linear_between_entries_and_held_beyond_them():
    corners = [0.811, 0.841, 0.896, 0.924, 0.796, 0.828, 0.877, 0.908]
    assert bonilla.height_factor((19.05 + 22.22) / 2, 25, 3.1) == pytest.approx(sum(corners) / 8)
    assert bonilla.spacing_factor(30, 15, 4) == pytest.approx(0.540)
    assert bonilla.spacing_factor(25.4, 20, float("inf")) == 1
