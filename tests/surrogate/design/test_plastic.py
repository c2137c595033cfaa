import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surrogate.design.composite import laws, plastic
from surrogate.design.composite.member import ISection, Member

IPE_400 = ISection(400, 180, 13.5, 8.6, 355, 21)


def test_a_rolled_section_has_its_tabulated_properties():
    state = plastic.resistance(Member(9000, IPE_400, 2250, 140, 0, 150, 1), 30, 80e3)
    assert IPE_400.area_mm2 == pytest.approx(8446, rel=1e-3)
    assert IPE_400.second_moment_mm4 == pytest.approx(231.3e6, rel=1e-3)
    assert state.steel_moment_nmm == pytest.approx(1307e3 * 355, rel=1e-3)
    assert plastic.shear_resistance_n(IPE_400) == pytest.approx(4269 * 355 / 3**0.5, rel=1e-3)


@given(st.floats(5e3, 150e3), st.floats(20, 50), st.sampled_from([0, 60]), st.floats(600, 2250))
def test_the_moment_is_that_of_thin_strips_in_equilibrium(stud_n, f_ck, h_p, b_eff):
    steel = ISection(400, 180, 13.5, 8.6, 355)
    state = plastic.resistance(Member(9000, steel, b_eff, 140, h_p, 300, 2), f_ck, stud_n)
    depth = np.arange(0.005, 400, 0.01)
    force = np.where(abs(depth - 200) > 186.5, 180, 8.6) * 0.01 * 355
    block = 0.85 * f_ck / 1.5 * b_eff
    slab = min(30 * stud_n, force.sum(), block * (140 - h_p))
    sign = np.where(force.cumsum() <= (force.sum() - slab) / 2, -1, 1)
    assert state.moment_nmm == pytest.approx(sign * force @ depth + slab * (140 - slab / block / 2), rel=1e-4)
    assert state.degree == pytest.approx(slab / min(force.sum(), block * (140 - h_p)))


@pytest.mark.parametrize(
    ("span_m", "f_y", "least"),
    [(5, 355, 0.4), (10, 355, 0.55), (25, 355, 1), (26, 235, 1), (15, 275, 0.6127)],
)
def test_the_least_degree(span_m, f_y, least):
    assert plastic.least_degree(1000 * span_m, f_y) == pytest.approx(least, abs=1e-4)


def test_s460_with_a_deep_neutral_axis_is_reduced():
    steel = ISection(400, 180, 13.5, 8.6, 460)
    state = plastic.resistance(Member(9000, steel, 1600, 160, 0, 100, 2), 30, 80e3)
    force = steel.area_mm2 * 460
    axis = force / (17 * 1600)
    assert state.moment_nmm == pytest.approx((1 - 0.6 * (axis / 560 - 0.15)) * force * (360 - axis / 2))


def test_a_row_past_its_peak_unloads_elastically_and_comes_back_to_its_curve():
    row = laws.StudRow([0, 1, 3, 15], [0, 100, 60, 60])
    memory = row(np.array([2.0]), np.zeros(1)).memory
    assert [row(np.array([slip]), memory).value[0] for slip in (1.5, 2, 2.5)] == [30, 80, 70]
