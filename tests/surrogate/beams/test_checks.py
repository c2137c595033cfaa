"""The codes' checks, which need no model. The beams are made up."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import InputError
from surrogate.beams.checks.verdict import studs_needed
from tests.surrogate.beams.made_up import BEAM, DECK, FLOOR, checked

GIRDER = FLOOR | {"section": "IPE 500", "spacing_m": 7.5, "ribs": "along", "studs": 90, "point_count": 2}


def failing(beam):
    return [check.name for check in checked(beam).checks if not check.passes]


@pytest.mark.parametrize(("code", "dead", "live"), [("ec4", 1.35, 1.5), ("aisc22", 1.2, 1.6)])
def test_area_loads_are_spread_and_factored_with_the_steels_weight(code, dead, live):
    beam = checked(FLOOR | {"code": code, "dead_kn_per_m": 2}).beam
    assert beam.loads.design.line_n_per_mm == pytest.approx(dead * (14 + 0.56) + live * 9, rel=1e-3)
    assert beam.member.b_eff_mm == 2250
    assert checked(FLOOR | {"code": code, "spacing_m": 2}).beam.member.b_eff_mm == 2000


def test_dead_load_alone_can_govern_in_lrfd_and_factors_can_be_chosen():
    assert checked(
        FLOOR | {"code": "aisc22", "live_kn_per_m2": 0}
    ).beam.loads.design.line_n_per_mm == pytest.approx(1.4 * 12.56, rel=1e-3)
    usual, chosen = checked(FLOOR), checked(FLOOR | {"gamma_g": 1.25, "gamma_v": 1.5, "gamma_m0": 1.1})
    assert chosen.beam.loads.design.line_n_per_mm == pytest.approx(1.25 * 12.56 + 13.5, rel=1e-3)
    assert chosen.code.stud_n(1) == pytest.approx(usual.code.stud_n(1) / 1.2)
    assert chosen.construction.utilisation > usual.construction.utilisation


def test_superimposed_load_gains_the_slab_and_too_light_a_dead_load_is_doubted():
    loads = checked(FLOOR | {"dead_kn_per_m2": None, "super_dead_kn_per_m2": 1.5}).beam.loads
    slab = (0.080 + 0.060 * 145 / 300) * 24.54 + 0.1
    assert loads.dead.line_n_per_mm == pytest.approx(3 * (1.5 + slab) + 0.56, rel=1e-3)
    assert loads.wet.line_n_per_mm == pytest.approx(3 * slab + 0.56, rel=1e-3)
    assert "give it as super_dead" in checked(FLOOR | {"dead_kn_per_m2": 1.5}).beam.notes.doubts[0]


@pytest.mark.parametrize("kind", ["dead", "live"])
def test_a_load_that_is_left_empty_is_warned_of(kind):
    assert (
        checked(FLOOR | {f"{kind}_kn_per_m2": None})
        .beam.notes.doubts[0]
        .startswith(f"no {kind} load is given")
    )


def test_a_girder_takes_its_floor_at_the_points_and_counts_the_studs_up_to_them():
    girder = checked(GIRDER)
    assert girder.beam.loads.design.point_n == pytest.approx((1.35 * 4 + 1.5 * 3) * 7.5 * 3 * 1000)
    assert (girder.critical.x_mm, girder.studs_up_to(3000)) == (3000, {1: 30})
    assert girder.unbraced_mm == 3000
    points = {"dead_kn_per_m2": None, "live_kn_per_m2": None, "point_dead_kn": 90, "point_live_kn": 67.5}
    assert checked(GIRDER | points).bending.utilisation == pytest.approx(girder.bending.utilisation)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"live_kn_per_m2": 14, "live_limit": 100, "total_limit": 100}, "bending"),
        ({"studs": 20}, "degree of connection"),
        ({"construction_kn_per_m2": 6}, "construction"),
        ({"unbraced_m": 9}, "construction"),
        ({"live_limit": 1500}, "deflection"),
        ({"camber_mm": 0, "total_limit": 300}, "deflection"),
        ({"transverse_mm2_per_m": 100}, "longitudinal shear"),
        ({"position": "U"}, "detailing"),
        ({"h_sc_mm": 90, "studs": 60}, "detailing"),
        ({"code": "aisc22", "slab_depth_mm": 110, "dead_kn_per_m2": 3}, "detailing"),
    ],
)
def test_each_check_can_fail_alone_and_then_governs(change, name):
    assert failing(FLOOR) == []
    assert failing(FLOOR | change) == [name]
    assert checked(FLOOR | change).governing.name == name


def test_high_shear_fails_the_web_and_lowers_the_moment_at_a_point_load():
    short = BEAM | {"span_m": 3, "b_eff_mm": 750, "pitch_mm": 100, "point_count": 1, "load_kn_per_m": 0}
    light, heavy = (checked(short | {"point_load_kn": load}) for load in (600, 1400))
    assert heavy.shear.utilisation == pytest.approx(700e3 / (373 * 8.6 * 355 / 3**0.5))
    assert heavy.critical.resistance_nmm < 0.85 * light.critical.resistance_nmm


def test_a_slender_web_has_its_buckling_resistance():
    slender = checked(BEAM | {"steel_t_w_mm": 5, "pitch_mm": 100})
    chi = 0.83 / (373 / (86.4 * 5 * (235 / 355) ** 0.5))
    assert slender.code.shear().value == pytest.approx(chi * 373 * 5 * 355 / 3**0.5)


@pytest.mark.parametrize(
    ("unbraced_ft", "gradient", "kip_ft"), [(0, 1, 379), (35 / 3, 1.01, 305), (17.5, 1.3, 288)]
)
def test_aiscs_bare_steel_is_that_of_its_design_examples_f1(unbraced_ft, gradient, kip_ft):
    code = checked(FLOOR | {"code": "aisc22", "section": "W18x50", "steel_grade": "A992"}).code
    assert code.bare_moment(304.8 * unbraced_ft, gradient).value / 1.35582e6 == pytest.approx(
        kip_ft, rel=0.015
    )


def test_en_1993s_buckling_moment_is_the_hand_calculation_on_tabulated_properties():
    euler = math.pi**2 * 210e3 * 1043e4 / 4000**2
    critical = euler * math.sqrt(313.6e9 / 1043e4 + 80_770 * 37.32e4 / euler)
    slenderness = math.sqrt(1019e3 * 355 / critical)
    phi = 0.5 * (1 + 0.49 * (slenderness - 0.4) + 0.75 * slenderness**2)
    expected = 1019e3 * 355 / (phi + math.sqrt(phi**2 - 0.75 * slenderness**2))
    assert checked(FLOOR).code.bare_moment(4000, 1).value == pytest.approx(expected, rel=0.005)


def test_deflection_comes_in_stages_with_creep():
    unpropped, propped = (checked(FLOOR | {"propped": word, "total_limit": 300}) for word in ("no", "yes"))
    slab_mm2 = 2250 * 80 / (2 * 210_000 / 32_837)
    composite = 162.7e6 + slab_mm2 * 80**2 / 12 + 280**2 / (1 / slab_mm2 + 1 / 7273)
    per_load = 5 * 9000**4 / 384 / 210_000
    wet = unpropped.beam.loads.wet.line_n_per_mm
    assert unpropped.deflections[:3] == pytest.approx(
        [
            per_load * wet / 162.7e6,
            per_load * 9 / composite,
            per_load * (wet / 162.7e6 + (21.56 - wet) / composite),
        ],
        rel=2e-3,
    )
    assert propped.deflections.total_mm == pytest.approx(per_load * 21.56 / composite, rel=2e-3)
    assert unpropped.deflections.camber_needed_mm == pytest.approx(unpropped.deflections.total_mm - 30)
    assert "needs a camber" in unpropped.doubts[0]


def test_the_transverse_steel_ties_the_struts():
    beam = checked(BEAM | DECK)
    each_side = beam.critical.plastic.force_n / 4500 / 2
    assert beam.slab_shear.needed_mm2_per_mm == pytest.approx(each_side / 2 / (500 / 1.15))
    assert beam.slab_shear.check.utilisation == pytest.approx(each_side / 80 / (0.528 * 20 / 2))


def test_en_1994_counts_two_studs_in_a_rib_and_flags_the_third_where_aisc_counts_all():
    wide = BEAM | DECK | {"steel_b_mm": 260, "steel_t_f_mm": 16}
    two, three = (checked(wide | {"n_r": n_r}) for n_r in (2, 3))
    assert three.critical.plastic.degree == two.critical.plastic.degree
    assert "third stud" in three.doubts[-1]
    assert checked(wide | {"n_r": 3, "code": "aisc22"}).studs_up_to(4500) == {3: 45}


@pytest.mark.parametrize("change", [{"position": "F"}, {"h_sc_mm": 95}])
def test_usual_practice_on_the_safe_side_is_flagged_and_passes(change):
    beam = checked(FLOOR | change)
    assert beam.passes
    assert beam.doubts[-1].startswith("flagged")


def test_studs_fall_in_real_ribs_and_double_up_from_the_supports():
    for studs, counts in [(20, (1,) * 10), (30, (1,) * 15), (36, (2,) * 3 + (1,) * 12)]:
        layout = checked(FLOOR | {"studs": studs}).layout
        assert layout.counts == counts
        assert {at % 300 for at in layout.at_mm} == {150}
    assert {at % 300 for at in checked(FLOOR | {"studs": None, "pitch_mm": 450}).layout.at_mm} == {150}
    sized = {"deck": None, "h_p_mm": 58, "b_0_mm": 81.5, "t_mm": 0.75}
    assert checked(FLOOR | sized).beam.fitting.rib_pitch_mm == 207


def test_aisc_wants_studs_six_diameters_apart_in_a_solid_slab():
    assert failing(BEAM | {"code": "aisc22", "pitch_mm": 100}) == ["detailing"]
    assert checked(BEAM | {"code": "aisc22", "pitch_mm": None, "studs": 90}).layout.kinds[0] == 2


@settings(max_examples=20)
@given(
    st.sampled_from(["ec4", "aisc22"]),
    st.sampled_from([{}, {"deck": None}, {"deck": "Cofraplus 60"}, {"n_r": 2}, GIRDER]),
    st.floats(6, 11),
    st.floats(1, 7),
)
def test_the_studs_needed_pass_and_no_fewer_do(code, kind, span_m, live):
    beam = checked(FLOOR | kind | {"code": code, "span_m": span_m, "live_kn_per_m2": live, "studs": 30})
    fitting = beam.beam.fitting
    trials = (
        type(beam)(beam.code, fitting.of_count(half))
        for half in range(2 * int(fitting.c.n_r), fitting.most_on_half + 1)
    )
    assert studs_needed(beam) == next(
        (2 * each.layout.studs for each in trials if each.passes and not each.refusal), None
    )


@pytest.mark.parametrize(
    ("change", "column", "cause"),
    [
        ({"section": "410UB53.7"}, "section", "give its steel_h_mm, steel_b_mm, steel_t_f_mm, steel_t_w_mm"),
        ({"section": "IPE 350"}, "section", "IPE450"),
        ({"steel_h_mm": 500}, "steel_h_mm", "contradicts"),
        ({"steel_grade": "mild"}, "steel_grade", "give steel_f_y_mpa"),
        ({"steel_grade": "A913-70"}, "steel_f_y_mpa", "ends at S460"),
        ({"load_kn_per_m": 5}, "load_kn_per_m", "is less than dead_kn_per_m2"),
        ({"spacing_m": None, "b_eff_mm": 2000}, "spacing_m", "area loads"),
        ({"point_live_kn": 50}, "point_count", "is required"),
        ({"live_kn_per_m2": 125}, "live_kn_per_m2", "is it in psf"),
        ({"studs": 200}, "studs", "do not fit"),
        ({"studs": 30.5}, "studs", "whole number"),
        ({"studs": None, "pitch_mm": 200}, "pitch_mm", "lie 300 mm apart"),
        ({"code": "bs5950"}, "code", "ec4, aisc22"),
        ({"Remarks": "propped"}, "propped", "a remark says propped"),
    ],
)
def test_bad_input_is_refused_by_column_and_cause(change, column, cause):
    with pytest.raises(InputError) as refusal:
        checked(FLOOR | change)
    (problem,) = refusal.value.problems
    assert problem.column == column
    assert cause in problem.cause
