import numpy as np
import pytest

from surrogate.curves import ductility_class, measure


def test_measures_of_a_triangle():
    m = measure([0, 2, 12], [0, 100, 0])
    assert (m.q_m_kn, m.s_m_mm, m.s_u_reached) == (100, 2, True)
    assert (m.s_u90_mm, m.s_u_mm, m.stiffness_kn_per_mm) == pytest.approx((3, 4, 50))


def test_a_curve_that_never_falls_far_enough_says_so():
    m = measure([0, 1, 15], [[0, 100, 85], [0, 50, 100]])
    np.testing.assert_array_equal([m.s_u_mm, m.s_u_reached, m.s_u90_reached], [[15, 15], [0, 0], [1, 0]])


def test_a_dip_before_the_peak_is_not_the_falling_branch():
    assert measure([0, 1, 2, 3, 4], [0, 90, 50, 100, 60]).s_u_mm == pytest.approx(3.5)


def test_ductility_classes_leave_no_gap():
    classes = ductility_class(np.array([4.49, 4.5, 5.5, 5.51]))
    assert list(classes) == ["non-ductile", "ductile", "ductile", "highly ductile"]
