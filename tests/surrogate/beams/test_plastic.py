import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surrogate.beams.checks import en1993, en1994, plastic
from surrogate.beams.member import Load, Member
from surrogate.beams.sections.shape import ISection, torsion
from tests.surrogate.beams.made_up import BEAM, checked

IPE_400 = ISection(400, 180, 13.5, 8.6, 355, 21)


def test_a_rolled_section_has_its_tabulated_properties():
    assert IPE_400.area_mm2 == pytest.approx(8446, rel=1e-3)
    assert IPE_400.second_moment_mm4 == pytest.approx(231.3e6, rel=1e-3)
    assert plastic.steel_moment_nmm(IPE_400) == pytest.approx(1307e3 * 355, rel=1e-3)
    assert en1993.shear(IPE_400).value == pytest.approx(4269 * 355 / 3**0.5, rel=1e-3)
    assert torsion(IPE_400) == pytest.approx((1318e4, 51.08e4, 490e9), rel=0.006)


@given(
    st.floats(15e4, 45e5),
    st.floats(20, 50),
    st.sampled_from([0, 60]),
    st.floats(600, 2250),
    st.sampled_from([180, 400]),
)
def test_the_moment_is_that_of_thin_strips_in_equilibrium(studs_n, f_ck, h_p, b_eff, b_bot):
    steel = ISection(400, 180, 13.5, 8.6, 355, b_bot_mm=b_bot, t_f_bot_mm=20)
    state = plastic.state(Member(9000, steel, b_eff, 140, h_p), 0.85 * f_ck / 1.5, studs_n)
    depth = np.arange(0.005, 400, 0.01)
    force = np.select([depth < 13.5, depth > 380], [180, b_bot], 8.6) * 0.01 * 355
    block = 0.85 * f_ck / 1.5 * b_eff
    slab = min(studs_n, force.sum(), block * (140 - h_p))
    sign = 2 * np.clip((force.cumsum() - (force.sum() - slab) / 2) / force, 0, 1) - 1
    assert state.moment_nmm == pytest.approx(sign * force @ depth + slab * (140 - slab / block / 2), rel=1e-4)
    assert state.degree == pytest.approx(slab / min(force.sum(), block * (140 - h_p)))


@pytest.mark.parametrize(
    ("span_m", "f_y", "flanges", "least"),
    [
        *[(5, 355, 1, 0.4), (10, 355, 1, 0.55), (25, 355, 1, 1), (26, 235, 1, 1), (15, 275, 1, 0.6127)],
        *[(12, 355, 3, 0.88), (12, 355, 2, 0.745), (21, 355, 3, 1), (12, 355, 3.2, 1), (12, 355, 0.8, 0.61)],
    ],
)
def test_the_least_degree(span_m, f_y, flanges, least):
    assert en1994.least_degree(1000 * span_m, f_y, flanges) == pytest.approx(least, abs=1e-4)


def test_s460_with_a_deep_neutral_axis_is_reduced():
    beam = checked(
        BEAM | {"steel_f_y_mpa": 460, "b_eff_mm": 1600, "slab_depth_mm": 160, "pitch_mm": 100, "n_r": 2}
    )
    force = beam.code.steel.area_mm2 * 460
    axis = force / (17 * 1600)
    assert beam.critical.resistance_nmm == pytest.approx(
        (1 - 0.6 * (axis / 560 - 0.15)) * force * (360 - axis / 2)
    )


@pytest.mark.parametrize(
    ("points", "moment", "deflection"),
    [((6,), 1 / 4, 1 / 48), ((4, 8), 1 / 3, 23 / 648), ((3, 6, 9), 1 / 2, 19 / 384)],
)
def test_equal_point_loads_have_the_textbooks_moment_shear_and_deflection(points, moment, deflection):
    load = Load(12, 0, 1, points)
    assert load.largest_moment_nmm == pytest.approx(moment * 12)
    assert load.deflection_mm(1) == pytest.approx(deflection * 12**3)
    assert [load.shear_n(x) for x in points[:1]] == [len(points) / 2]
