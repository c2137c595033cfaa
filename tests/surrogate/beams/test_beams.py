"""The analysis and the table of results. The beams are made up, but for Spremic et al.'s."""

import html
import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import InputError, analyse_beam, beam_sheet, check_beams
from surrogate.beams.analysis import laws, outcome
from surrogate.beams.analysis.chance import Scatter, chances
from surrogate.beams.analysis.equilibrium import NoEquilibrium
from surrogate.beams.analysis.loading import follow
from tests.surrogate.beams.made_up import (
    BEAM,
    BRITTLE,
    BROKEN,
    DECK,
    DUCTILE,
    FLOOR,
    STEEL,
    TWO_HUMPS,
    WithCurve,
)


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
    assert "fails in degree of connection" in table["notes"][0]


def test_brittle_studs_unzip_and_the_beam_is_followed_past_its_peak(model):
    beam = analyse_beam(BEAM, WithCurve(model, BRITTLE, 2.05))
    assert beam.result.outcome == "unzips"
    assert math.isnan(beam.result.slip_demand_mm)
    assert beam.result.prob_slip_ok <= beam.result.prob_reaches_m_rd < 0.5
    assert beam.result.m_peak_knm < beam.result.m_rd_knm
    assert beam.path["load_kn_per_m"].diff().min() < -1


def test_a_load_that_stops_just_under_m_rd_levels_off_and_its_chance_does_not_jump(model):
    scales = np.linspace(0.5, 0.8, 7)
    results = [analyse_beam(BEAM, WithCurve(model, scale * np.array(DUCTILE))).result for scale in scales]
    assert {result.outcome for result in results} == {"levels off", "reaches M_Rd"}
    steps = np.diff([result.prob_reaches_m_rd for result in results])
    assert ((steps > 0) & (steps < 0.25)).all()
    short = [result for result in results if result.outcome == "levels off"][-1]
    assert short.m_peak_knm > 0.98 * short.m_rd_knm
    assert 0.25 < short.prob_reaches_m_rd < 0.55


@pytest.mark.parametrize(
    "load_kn", [DUCTILE, BRITTLE, BROKEN, TWO_HUMPS], ids=["ductile", "brittle", "broken", "humps"]
)
@pytest.mark.parametrize(
    "beam",
    [BEAM, FLOOR, FLOOR | {"ribs": "along", "point_count": 2, "studs": 70}],
    ids=["propped", "unpropped", "girder"],
)
def test_the_chance_turns_at_the_strength_at_which_the_full_analysis_reaches_m_rd(model_2, beam, load_kn):
    found = analyse_beam(beam, WithCurve(model_2, load_kn))
    target = found.load_at_m_rd_kn_per_m
    chance = chances(outcome.model_of(found.checked, found.curves), target, 15, Scatter(0.3, 0.3, 0)).carries
    least = math.exp(-0.3 * NormalDist().inv_cdf(chance))
    for margin in (0.95, 1.05):
        curves = {
            kind: curve._replace(load_kn=margin * least * curve.load_kn)
            for kind, curve in found.curves.items()
        }
        assert (target in follow(outcome.model_of(found.checked, curves), [target]).at) == (margin > 1)


def test_doubt_about_slip_lowers_a_good_chance_only_where_slip_is_short(model):
    def lost(load_kn):
        found = analyse_beam(
            BEAM | {"span_m": 14, "pitch_mm": 250}, WithCurve(model, 1.3 * np.array(load_kn))
        )
        beam = outcome.model_of(found.checked, found.curves)
        sure, unsure = (
            chances(beam, found.load_at_m_rd_kn_per_m, 15, Scatter(0.17, 0.17, sd)) for sd in (0, 0.6)
        )
        return sure.carries - unsure.carries

    assert lost(BROKEN) > lost(DUCTILE) + 0.02


def test_slip_past_the_capacity_is_warned_of_though_the_beam_reaches_m_rd(model):
    result = analyse_beam(BEAM, WithCurve(model, DUCTILE, capacity_mm=1)).result
    assert result.outcome == "reaches M_Rd"
    assert re.search(r"the slip passes its capacity: .* with \d+ of the 15 rows", result.notes)
    assert result.prob_slip_ok < 0.5 < result.prob_reaches_m_rd


def test_an_unpropped_beam_carries_its_wet_slab_on_the_steel_and_slips_less(model):
    unpropped, propped = (
        analyse_beam(FLOOR | {"propped": word}, WithCurve(model, DUCTILE)) for word in (False, True)
    )
    wet = unpropped.checked.beam.loads.wet.line_n_per_mm
    assert unpropped.path.iloc[1].tolist() == pytest.approx(
        [5 * wet * 9000**4 / (384 * 210e3 * 162.7e6), wet, 0], rel=0.005
    )
    share = 1 - wet / unpropped.load_kn_per_m
    assert unpropped.result.end_slip_mm == pytest.approx(share * propped.result.end_slip_mm, rel=0.01)


def test_the_normal_load_is_the_floors_unless_given_and_stays_in_the_models_domain(model_2):
    beams = [
        FLOOR | {"studs": 30},
        FLOOR | {"normal_load_ratio": 0.05},
        FLOOR | {"ribs": "along", "point_count": 2},
    ]
    table = check_beams([*beams, FLOOR | {"span_m": 5, "studs": 8}], model_2)
    found = analyse_beam(beams[0], model_2)
    on_a_row_kn = (found.load_at_m_rd_kn_per_m - 0.56) * 0.3
    assert table["normal_load_used"].tolist() == pytest.approx(
        [on_a_row_kn / found.curves[1].load_kn.max(), 0.05, 0, 0.2], abs=0.003
    )
    assert not table["notes"].str.contains("outside the training domain: .*normal_load_ratio \\(").any()


def test_a_beam_that_fails_is_a_result(model):
    (result,) = check_beams([BEAM | {"load_kn_per_m": 500}], model).itertuples()
    assert (result.verdict, result.governs, result.studs_needed) == ("fail", "bending", None)
    assert math.isnan(result.deflection_mm)
    assert "more than the beam carries" in result.notes
    assert "not checked: vibration, fire, fatigue" in result.notes


def test_an_analysis_that_is_refused_or_fails_leaves_the_codes_columns(model, monkeypatch):
    def diverge(*_):
        raise NoEquilibrium

    monkeypatch.setattr(outcome, "follow", diverge)
    beams = [BEAM, BEAM | {"concrete_type": "lightweight"}, FLOOR | {"span_m": 18}]
    table = check_beams(beams, model)
    assert set(table["outcome"]) == {"not analysed"}
    assert table[["m_rd_knm", "verdict"]].notna().all(axis=None)
    for notes, cause in zip(
        table["notes"], ["did not converge", "cannot predict", "steel yields"], strict=True
    ):
        assert cause in notes
    assert not re.search(r"\b(nan|None)\b", beam_sheet(beams, model))


def test_a_beam_that_is_not_covered_is_flagged_in_a_table_and_refused_alone(model):
    table = check_beams([BEAM | {"Remarks": "cantilever", "span_m": 1.5}, BEAM], model)
    assert table[["outcome", "verdict"]].iloc[0].tolist() == ["not covered", None]
    assert table["studs_for_full"].tolist() == [None, 36]
    with pytest.raises(InputError, match="not covered: a cantilever"):
        analyse_beam(BEAM | {"Remarks": "cantilever"}, model)


def test_a_row_past_its_peak_unloads_elastically_and_comes_back_to_its_curve():
    row = laws.StudRows([0, 1, 3, 15], [[0, 100, 60, 60]])
    memory = row(np.array([2.0]), np.zeros(1)).memory
    assert [row(np.array([slip]), memory).value[0] for slip in (1.5, 2, 2.5)] == [30, 80, 70]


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
        ({"steel_f_y_mpa": 690}, "steel_f_y_mpa", "outside"),
        ({"steel_f_y_mpa": 460, "b_eff_mm": 300}, "steel_f_y_mpa", "neutral axis"),
        ({"steel_b_mm": 400, "steel_t_f_mm": 8}, "steel_t_f_mm", "class 3 or 4"),
        ({"steel_h_mm": 1200, "steel_t_w_mm": 6}, "steel_t_w_mm", "class 3 or 4"),
        ({"steel_h_mm": 100, "steel_t_f_mm": 50}, "steel_t_f_mm", "no web"),
        ({"n_r": 2, "s_y_mm": 200}, "steel_b_mm", "cannot hold"),
        (DECK | {"pitch_mm": 150}, "pitch_mm", "cannot repeat"),
        ({"pitch_mm": 3000}, "pitch_mm", "gives 1"),
        ({"s_long_mm": 60}, "s_long_mm", "groups of studs"),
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


@settings(max_examples=25)
@given(st.lists(st.floats(0, 120), min_size=5, max_size=5), st.floats(6, 14), st.booleans())
def test_any_curve_is_followed(model, loads_kn, span_m, propped):
    beam = FLOOR | {"section": "IPE 450", "span_m": span_m, "studs": 36, "propped": propped}
    result = analyse_beam(beam, WithCurve(model, [0, 40, *loads_kn])).result
    assert result.outcome in ("reaches M_Rd", "levels off", "unzips")
    assert 0 < result.prob_slip_ok <= result.prob_reaches_m_rd < 1


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<style>.*</style>|<[^>]+>", "", page, flags=re.S)).split())


def test_the_sheet_has_its_title_block_factors_drawings_and_clauses(model):
    page = beam_sheet(
        [FLOOR | {"id": "<i>B1", "gamma_v": 1.3}], model, project="<b>Mill", by="AB", research=False
    )
    result = analyse_beam(FLOOR | {"gamma_v": 1.3}, model).result
    text = text_of(page)
    for words in (
        "<i>B1",
        "Project<b>Mill",
        "ByAB",
        "γV = 1.3;",
        "1.35 × dead + 1.5 × live",
        "6.2.1.3(3)",
        "6.6.1.2",
    ):
        assert words in text
    force, arm, steel, moment = map(
        float, re.search(r"MRd = (\S+) kN × (\S+) mm \+ (\S+) kNm = (\S+)", text).groups()
    )
    assert [force * arm / 1000 + steel, moment] == pytest.approx([result.m_rd_knm] * 2, rel=1e-3)
    assert page.count("<svg") == 2
    assert not re.search("Research|chance", text)


def test_the_sheet_in_us_units_with_research_values(model):
    beam = FLOOR | {"code": "aisc22", "span_m": 9.144}
    before, _, research = beam_sheet([beam], model, us_units=True).partition('<section class="research">')
    assert "L = 30 ft" in before
    assert f"φMn = {analyse_beam(beam, model).result.m_rd_knm / 1.35582:.0f} kip·ft" in text_of(before)
    assert "chance" in research
    assert "chance" not in before


def test_a_named_deck_stands_for_its_sizes(model):
    named = analyse_beam(BEAM | {"deck": "Multideck 60-V2", "position": "F"}, model)
    sized = analyse_beam(BEAM | DECK | {"stiffener": "yes", "position": "F", "slab": "trapezoidal"}, model)
    assert named.path.equals(sized.path)
